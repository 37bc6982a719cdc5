// Lays out the documents that pdf.py hands over as JSON. Every string is shown as it is, and none is evaluated.
#let data = json(bytes(sys.inputs.data))
#let (ink, muted, rule, shade) = (rgb("#1B2A3A"), rgb("#556277"), rgb("#C5CEDA"), rgb("#EDF1F6"))
#let (primary, danger, marker) = (rgb("#0B5FA5"), rgb("#B3380A"), rgb("#FFF1C2"))

#set document(title: data.documents.first().title)
#set text(font: data.font, size: 9pt, fill: ink, lang: data.language, hyphenate: false, ligatures: false)
#set block(spacing: 8pt)
#show heading: set text(size: 16pt)

#let warning(words) = block(width: 100%, inset: 6pt, radius: 3pt, stroke: 1pt + danger, text(danger, strong(words)))

// Names outside a table's cells are cut short, since a heading or a footer cannot continue on the next page.
#let shortened(words, most) = {
  let letters = words.clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { words }
}

// A word that is wider than its place is set smaller, or else broken. Measuring is slow, so short words skip it.
#let fitted(words, width, size) = words.split(" ").map(word => {
  if word.clusters().len() * size <= width { word } else {
    context {
      let share = width / calc.max(measure(word).width, 1pt)
      if share >= 1 { word } else if share >= 0.8 { text(share * 0.99em, word) } else { word.clusters().join(sym.zws) }
    }
  }
}).join(" ")

// Values that would touch each other take two lines.
#let facts(pairs, width) = grid(
  columns: (auto,) * if pairs.map(pair => pair.last().clusters().len() + 2).sum(default: 0) * 4.5pt > width {
    calc.ceil(pairs.len() / 2)
  } else { pairs.len() },
  column-gutter: 1fr, row-gutter: 7pt, inset: (x: 2pt),
  ..pairs.map(((name, value)) => {
    let words = text(10pt, strong(fitted(shortened(value, 120), width / 3, 10pt)))
    [#text(8pt, muted, name) \ #words]
  }),
)

#let cells-of(row, widths) = if row.mark == "group" {
  let name = strong(fitted(shortened(row.cells.first(), 200), widths.sum() / 3, 8.5pt))
  let line = grid(columns: (1fr, auto), column-gutter: 8pt, name, row.cells.at(1))
  let below = row.cells.at(2, default: "")
  if below != "" { line = stack(spacing: 4pt, line, text(8pt, fitted(shortened(below, 600), widths.sum(), 8pt))) }
  (table.header(level: 2, table.cell(colspan: widths.len(), fill: shade, align: start, line)),)
} else {
  if row.colour != "" { widths.at(0) -= 11pt }
  let cells = row.cells.zip(widths).map(((cell, width)) => {
    [#cell.split("\n").map(line => fitted(line, width, 8.5pt)).join(linebreak())]
  })
  if row.colour != "" {
    cells.at(0) = [#box(width: 7pt, height: 7pt, fill: rgb(row.colour), stroke: 0.3pt + ink)#h(4pt)#cells.first()]
  }
  if row.mark == "gone" { cells = cells.slice(0, -1).map(strike) + (cells.last(),) }
  if row.mark != "" { cells.at(-1) = strong(cells.last()) }
  // A row stays on one page, unless it may be too tall for that.
  let is-tall = row.cells.zip(widths).any(((cell, width)) => cell.len() * 8.5pt > 20 * width)
  cells.map(cell => table.cell(fill: if row.mark != "" { marker }, breakable: is-tall, cell))
}

#let draw(part, width) = if part.kind == "facts" {
  facts(part.pairs, width)
} else if part.kind == "drawing" {
  block(spacing: 3pt, image(bytes(part.svg), format: "svg", width: 100%))
} else if part.kind == "table" {
  set text(8.5pt)
  let shares = part.columns.map(column => column.share)
  let widths = shares.map(share => width * share / shares.sum() - 9pt)
  table(
    columns: shares.map(share => share * 1fr),
    align: part.columns.map(column => if column.is_figure { right } else { start }),
    inset: (x: 4.5pt, y: if part.rows.len() > 30 { 2.4pt } else { 3.1pt }),
    stroke: (_, _) => (bottom: 0.4pt + rule),
    table.header(..part.columns.map(column => text(8pt, muted, column.heading))),
    ..part.rows.map(row => cells-of(row, widths)).flatten(),
  )
} else if part.kind == "signatures" {
  let line(name) = block(width: 100%, inset: (top: 4pt), stroke: (top: 0.5pt + muted), text(8pt, muted, name))
  block(above: 28pt, breakable: false, grid(columns: (1fr,) * part.names.len(), gutter: 14pt, ..part.names.map(line)))
} else if part.kind == "warning" {
  warning(part.text)
} else {
  block(if part.kind == "small" { text(7.5pt, muted, fitted(part.text, width, 7.5pt)) } else { fitted(part.text, width, 9pt) })
}

#for (number, one) in data.documents.enumerate() {
  let (first, last) = ("first", "last").map(end => label(end + str(number)))
  let width = if one.landscape { 297mm } else { 210mm } - 26mm
  let footer = context {
    let before = locate(first).page() - 1
    let count = [#data.page #(here().page() - before) #data.of #(locate(last).page() - before)]
    let subject = [#shortened(one.subject, 45) · #count]
    text(7.5pt, muted, grid(columns: (1fr, auto), column-gutter: 12pt, fitted(data.stamp, width / 3, 7.5pt), subject))
  }
  page(paper: "a4", flipped: one.landscape, margin: (x: 13mm, top: 13mm, bottom: 17mm), footer: footer, {
    [#metadata(none)#first]
    block(width: 100%, inset: (bottom: 7pt), stroke: (bottom: 1.2pt + primary), {
      heading[#text(primary, one.title) · #fitted(shortened(one.subject, 200), width, 16pt)]
    })
    for words in one.warnings { warning(words) }
    for part in one.blocks { draw(part, width) }
    [#metadata(none)#last]
  })
}
