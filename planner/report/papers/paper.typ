// Lays out the papers that pdf.py hands over as JSON. Every string is shown as it is, and none is evaluated.
#let data = json(bytes(sys.inputs.data))
#let (ink, muted, rule, shade) = (rgb("#1B2A3A"), rgb("#556277"), rgb("#C5CEDA"), rgb("#EDF1F6"))
#let (primary, danger, marker) = (rgb("#0B5FA5"), rgb("#B3380A"), rgb("#FFF1C2"))

#set document(title: data.papers.first().title)
#set text(font: data.font, size: 9pt, fill: ink, lang: data.language, hyphenate: false, ligatures: false)
#set block(spacing: 8pt)
#show heading: set text(size: 16pt)

#let warning(words) = block(width: 100%, inset: 6pt, radius: 3pt, stroke: 1pt + danger, text(danger, strong(words)))

#let side-by-side(cells) = grid(columns: (auto,) * cells.len(), column-gutter: 1fr, inset: (x: 2pt), ..cells)

#let cells-of(row, width) = if row.mark == "group" {
  let line = grid(columns: (1fr, auto), column-gutter: 8pt, strong(row.cells.first()), row.cells.last())
  (table.header(level: 2, table.cell(colspan: width, fill: shade, align: start, line)),)
} else {
  let cells = row.cells.map(cell => [#cell])
  if row.colour != "" {
    cells.at(0) = [#box(width: 7pt, height: 7pt, fill: rgb(row.colour), stroke: 0.3pt + ink)#h(4pt)#cells.first()]
  }
  if row.mark == "gone" { cells = cells.slice(0, -1).map(strike) + (cells.last(),) }
  if row.mark == "" { cells } else {
    cells.at(-1) = strong(cells.last())
    cells.map(cell => table.cell(fill: marker, cell))
  }
}

#let draw(part) = if part.kind == "facts" {
  side-by-side(part.pairs.map(((name, value)) => [#text(8pt, muted, name) \ #text(10pt, strong(value))]))
} else if part.kind == "drawing" {
  block(spacing: 3pt, image(bytes(part.svg), format: "svg", width: 100%))
} else if part.kind == "table" {
  set text(8.5pt)
  set table.cell(breakable: false)
  table(
    columns: part.columns.map(column => column.share * 1fr),
    align: part.columns.map(column => if column.is_figure { right } else { start }),
    inset: (x: 4.5pt, y: if part.rows.len() > 30 { 2.4pt } else { 3.1pt }),
    stroke: (_, _) => (bottom: 0.4pt + rule),
    table.header(..part.columns.map(column => text(8pt, muted, column.heading))),
    ..part.rows.map(row => cells-of(row, part.columns.len())).flatten(),
  )
} else if part.kind == "signatures" {
  let line(name) = block(width: 100%, inset: (top: 4pt), stroke: (top: 0.5pt + muted), text(8pt, muted, name))
  block(above: 28pt, breakable: false, grid(columns: (1fr,) * part.names.len(), gutter: 14pt, ..part.names.map(line)))
} else if part.kind == "warning" {
  warning(part.text)
} else {
  block(if part.kind == "small" { text(7.5pt, muted, part.text) } else { part.text })
}

#for (number, paper) in data.papers.enumerate() {
  let (first, last) = ("first", "last").map(end => label(end + str(number)))
  let footer = context {
    let before = locate(first).page() - 1
    let count = [#data.page #(here().page() - before) #data.of #(locate(last).page() - before)]
    text(7.5pt, muted, grid(columns: (1fr, auto), column-gutter: 12pt, data.stamp, [#paper.subject · #count]))
  }
  page(paper: "a4", flipped: paper.landscape, margin: (x: 13mm, top: 13mm, bottom: 17mm), footer: footer, {
    [#metadata(none)#first]
    block(width: 100%, inset: (bottom: 7pt), stroke: (bottom: 1.2pt + primary), {
      heading[#text(primary, paper.title) · #paper.subject]
    })
    if data.draft != "" { warning(data.draft) }
    for part in paper.blocks { draw(part) }
    [#metadata(none)#last]
  })
}
