"""The words by which an ERP's other columns, rows and sheets show what they are, in the languages that are read."""

from __future__ import annotations

from planner.intake.notation.normalise import fold, folded, words


class Vocabulary:
    """Words and phrases, to be looked for in a heading or a cell."""

    def __init__(self, phrases: str) -> None:
        self._phrases = set(folded(phrases))

    def is_all_of(self, text: str) -> bool:
        return fold(text[:200]) in self._phrases

    def is_in(self, text: str) -> bool:
        tokens = words(text[:200])
        runs = ("".join(tokens[start : start + size]) for start in range(len(tokens)) for size in (1, 2, 3))
        return not self._phrases.isdisjoint(runs)


_PAST_DUE = Vocabulary(
    "delinquent, backorder, backorders, Rückst, "
    "past due, overdue, backlog, arrears, back order, back orders, Rückstand, Rueckstand, überfällig, en retard, "
    "retard, arriéré, reliquat, atrasado, atrasos, atraso, vencido, gecikmiş, geciken, bakiye, معوق, معوقه"
)
_OF_A_DELAY = Vocabulary("days, weeks, Tage, jours, días, gün, value, cost, Wert, valeur, valor, flag, reason")
CUMULATIVE = Vocabulary(
    "cumulative, cumulated, cum, cumul, accumulated, running total, ytd, kumuliert, kumulierte, kumulativ, kum, "
    "Fortschrittszahl, accum, cumulé, cumulée, acumulado, acumulada, kümülatif, birikimli, تجمعی"
)
SHIFTS = Vocabulary(
    "shift, shifts, early, late, night, morning, afternoon, evening, AM, PM, Schicht, Früh, Spät, Nacht, Frühschicht, "
    "Spätschicht, Nachtschicht, équipe, matin, après-midi, soir, nuit, turno, mañana, tarde, noche, vardiya, sabah, "
    "akşam, gece, شیفت"
)
# Headings of columns that tell one order or delivery from another, or say something about it.
REFERENCES = Vocabulary(
    "order, orders, PO, EBELN, VBELN, "
    "purchase, purch, doc, document, item, position, pos, schedule line, sched line, release, "
    "call-off, agreement, contract, no, nr, number, num, id, ref, reference, ASN, delivery note, invoice, shipment, "
    "batch, lot, serial, kanban, truck, trailer, container, carrier, time, hour, slot, created, changed, user, remark, "
    "remarks, comment, comments, note, notes, text, description, desc, name, Bestellung, Auftrag, Beleg, "
    "lane, route, tour, cluster, tag, Relation, Strecke, ruta, "
    "model, line, station, reason, entered by, planner, Einkaufsbeleg, "
    "Bestellnummer, Auftragsnummer, Belegnummer, Nummer, Abruf, Lieferplan, Einteilung, Lieferschein, Charge, Uhrzeit, "
    "Bemerkung, Kommentar, Bezeichnung, Kurztext, commande, numéro, poste, heure, remarque, commentaire, désignation, "
    "pedido, orden, albarán, hora, observaciones, comentario, descripción, sipariş, irsaliye, saat, açıklama, not, "
    "سفارش, شماره, توضیحات, شرح"
)
# Headings of columns whose values are different things, whether or not their rows fall on the same days.
KINDS = Vocabulary(
    "key figure, key figures, measure, MRP element, element, plant, plnt, site, factory, version, scenario, Kennzahl, "
    "Werk, Dispoelement, indicateur, ratio, usine, planta, centro, indicador, fabrika, tesis, üretim yeri, "
    "time series, کارخانه"
)
# What a material plan lists beside the demand.
OTHER_FIGURES = Vocabulary(
    "receipt, receipts, received, stock, inventory, balance, available, on hand, projected, coverage, cover, supply, "
    "shipped, delivered, deliveries, transit, cancelled, actual, actuals, previous, Lieferung, Lieferungen, Ist, "
    "planned order, planned orders, net, shortage, Zugang, Zugänge, Bestand, Reichweite, "
    "réception, réceptions, entradas, existencias, stok, giriş, موجودی, رسید"
)
# Headings of columns whose values may be different things, where two of them have figures for one day.
SORTS = Vocabulary(
    "type, status, category, ship-to, location, sloc, warehouse, customer, dock, unloading point, release date, as of, "
    "snapshot, Art, Typ, Lagerort, Abladestelle, Kunde, statut, magasin, tipo, estado, almacén, durum, depo"
)
PART_OF_THE_DEMAND = Vocabulary(
    "firm, forecast, fixed, spare, spares, service, extra, additional, fest, Vorschau, ferme, past, prior, before"
)
# What marks a row that no longer counts, in a cell or as the heading of a column of flags.
VOID = Vocabulary(
    "cancelled, canceled, deleted, deletion, void, obsolete, storniert, gelöscht, Löschkennzeichen, annulé, cancelado, "
    "anulado, iptal, inactive, inaktiv, inactif, inactivo, disabled, excluded, exclude, rejected"
)
# Headings of flags that mark the rows that do count.
ACTIVE = Vocabulary(
    "active, is active, valid, enabled, include, included, in use, in scope, relevant, planning relevant, "
    "aktiv, gültig, actif, valide, activo, válido, aktif, geçerli, فعال"
)
KEY_FIGURES = Vocabulary(
    "key figure, key figures, measure, element, time series, Kennzahl, Dispoelement, indicateur, indicador"
)
# Key figures that under any heading are plainly no demand.
RECEIPTS = Vocabulary(
    "receipts, planned receipts, scheduled receipts, total receipts, goods receipts, projected stock, "
    "projected inventory, closing stock, stock on hand, Zugang, Zugänge, réceptions, entradas"
)
STOCKS = Vocabulary("stock, inventory, on hand, coverage, Bestand, Reichweite, existencias, stok, موجودی")
DEMANDS = Vocabulary(
    "demand, requirement, requirements, forecast, usage, consumption, call-off, call-offs, issues, Bedarf, Bedarfe, "
    "besoin, besoins, demanda, talep"
)
_LATER = Vocabulary(
    "next, later, following, future, beyond, thereafter, after, onwards, subsequent, rest, remaining, remainder, "
    "outlook, nächste, nächster, Folgewoche, "
    "Folgemonat, später, danach, prochaine, prochain, suivante, suivant, plus tard, "
    "ultérieur, próxima, próximo, siguiente, posterior, después, gelecek, sonraki, sonra, بعد, آینده"
)
_OF_A_TIME = Vocabulary(
    "week, weeks, wk, wks, month, months, day, days, period, periods, year, quarter, horizon, of, the, that, and, "
    "Woche, Wochen, Monat, semaine, mois, semana, mes, hafta, ay, هفته, ماه, plus, tard"
)
RESTATED = Vocabulary("open, confirmed, ordered, order, scheduled, required, total, base, offen, bestätigt, gesamt")
WEEKLY = Vocabulary("weekly, per week, by week, wöchentlich, pro Woche, hebdomadaire, par semaine, semanal, haftalık")
QUANTITIES = Vocabulary(
    "qty, quantity, quantities, pcs, pieces, units, demand, requirement, requirements, forecast, Menge, Mengen, "
    "Bedarf, "
    "Stück, quantité, quantités, qté, besoin, besoins, cantidad, cantidades, demanda, miktar, adet, talep, تعداد, مقدار"
)
# Headings of figures that cannot be a number of parts on a day.
NOT_QUANTITIES = Vocabulary(
    "price, cost, costs, value, rate, weight, volume, length, width, height, percent, share, year, month, week, day, "
    "days, date, period, lead time, code, line, row, index, dock, gate, location, sloc, storage, supplier, vendor, "
    "customer, priority, status, type, group, level, per, min, max, minimum, maximum, MOQ, average, avg, mean, Preis, "
    "Wert, Kosten, Gewicht, Volumen, Jahr, Monat, Woche, Lagerort, Lieferant, prix, valeur, coût, montant, poids, "
    "stop, axle, Termin, Datum, fecha, tarih, "
    "cars, vehicles, takt, trucks, stops, km, distance, sequence, seq, check, flag, weeks, Tage, jours, días, année, "
    "fournisseur, precio, importe, valor, coste, peso, año, proveedor, fiyat, tutar, ağırlık, yıl, tedarikçi, قیمت, وزن"
)
UNIT_HEADINGS = Vocabulary(
    "unit, units, uom, um, unit of measure, base unit, base UoM, base unit of measure, order unit, BUn, OUn, EUn, "
    "MEINS, ME, "
    "BME, Einh, Einheit, Mengeneinheit, Basismengeneinheit, "
    "unité, UQ, unidad, UMB, birim, birimi, ÖB, واحد"
)
UNIT_HEADINGS_OF = {
    "weight": Vocabulary(
        "WUn, GEWEI, Gewichtseinheit, GewEinh, weight, weights, wt, Gewicht, poids, peso, ağırlık, وزن"
    ),
    "volume": Vocabulary("VUn, VOLEH, Volumeneinheit, VolEinh, volume, volumes, vol, Volumen, hacim, حجم"),
    "length": Vocabulary("MEABM, dimension, dimensions, dim, length, size, sizes, Abmessung, Abmessungen, Maße"),
    "money": Vocabulary(
        "currency, curr, crcy, ccy, cur, WAERS, Währung, Waehrung, Währg, devise, moneda, divisa, para birimi, döviz, "
        "price, prices, cost, costs, rate, rates, Preis, Preise, Kosten, prix, precio, precios, fiyat, ارز, واحد پول"
    ),
}
_UNIT_CODES = Vocabulary(
    "WUn, VUn, GEWEI, VOLEH, Gewichtseinheit, Volumeneinheit, currency, crcy, Währung, devise, moneda"
)
DATE_TYPES = Vocabulary(
    "type, category, cat, bucket, granularity, period, indicator, Datumstyp, Terminart, Periode, tipo, tip, tür, C, D"
)
PIVOTS = Vocabulary(
    "sum of, row labels, column labels, Summe von, Zeilenbeschriftungen, somme de, étiquettes de lignes, suma de, "
    "etiquetas de fila, satır etiketleri"
)
BYGONE = Vocabulary(
    "old, archive, archived, backup, copy, history, actuals, last, previous, prev, alt, Archiv, ancien, eski"
)


def is_past_due(heading: str) -> bool:
    """Whether it names a quantity that is past due, which 'Days overdue' and 'Backlog value' do not."""
    name = heading.partition(":")[0]
    return _PAST_DUE.is_in(name) and not _OF_A_DELAY.is_in(name)


def is_later(heading: str) -> bool:
    """Whether it names a time after the days beside it, which 'Next delivery' and 'Remaining stock' do not."""
    kinds = _LATER, _OF_A_TIME, QUANTITIES
    return _LATER.is_in(heading) and all(
        word.isdecimal() or any(kind.is_all_of(word) for kind in kinds) for word in words(heading[:200])
    )


def is_unit_heading(heading: str) -> bool:
    """Whether a column's heading alone shows that it holds units."""
    tokens = words(heading)
    is_of_a_measure = len(tokens) == 2 and any(n.is_all_of(tokens[0]) for n in (QUANTITIES, *UNIT_HEADINGS_OF.values()))
    return UNIT_HEADINGS.is_all_of(tokens[1] if is_of_a_measure else heading) or _UNIT_CODES.is_all_of(heading)
