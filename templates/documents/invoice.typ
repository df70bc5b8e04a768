// The invoice. Its data, all worded already, comes from billing/documents/pdf.py.
#let invoice = json(bytes(sys.inputs.data))
#let labels = invoice.labels

#let accent = rgb("#14506b")
#let muted = rgb("#55616a")
#let tint = rgb("#edf4f7")
#let warning = rgb("#9a3412")
#let hairline = 0.4pt + rgb("#c5ced4")
#let rule = 0.8pt + accent
#let margin = (left: 25mm, right: 18mm, top: 22mm, bottom: 28mm)

#let small(body) = text(size: 8pt, fill: muted, body)
#let stacked(lines) = lines.filter(line => line != "").join(linebreak())
#let dotted(parts) = parts.filter(part => part != "").join(" · ")
#let pairs(rows, label-width: auto) = grid(
  columns: (label-width, 1fr),
  column-gutter: 4mm,
  row-gutter: 2mm,
  ..rows.map(((label, value)) => (text(fill: muted, label), value)).flatten(),
)

// Sets the body in the largest type, up to `size`, at which it fits the area.
#let fitted(width, height, size, body) = context {
  let sized(size) = block(width: width, text(size: size, body))
  let chosen = size
  while chosen > 4pt and measure(sized(chosen)).height > height { chosen -= 0.25pt }
  sized(chosen)
}

#set document(title: invoice.title, author: invoice.issuer.name, date: datetime(..invoice.date))
#set text(font: "Source Sans Pro", size: 10pt, lang: invoice.language, region: "AT", number-width: "tabular")
#set text(ligatures: false, overhang: false)
#set par(leading: 0.55em)
#set table(stroke: none, inset: (x: 1.5mm, y: 1.7mm))
#show heading: set text(fill: accent, weight: "semibold")
#show heading.where(level: 1): set text(size: 18pt)
#show heading.where(level: 2): set text(size: 12pt)
#show heading.where(level: 2): set block(above: 8mm, below: 3mm)
// A word longer than a metering point's id may break anywhere, so that it stays in its column.
#show regex("[^\s\u{200B}]{34,}"): word => word.text.clusters().join(sym.zws)

#set page(
  paper: "a4",
  margin: margin,
  background: {
    if invoice.watermark != "" {
      rotate(-40deg, text(size: 110pt, weight: "bold", fill: luma(243), upper(invoice.watermark)))
    }
    for fold in (105mm, 210mm) { place(top + left, dx: 5mm, dy: fold, line(length: 4mm, stroke: hairline)) }
  },
  header: context if here().page() > 1 {
    small(grid(columns: (1fr, auto), invoice.title, text(fill: warning, invoice.warnings.join(linebreak()))))
  },
  footer: context {
    let issuer = invoice.issuer
    let count = labels.page.replace("{page}", str(here().page())).replace("{pages}", str(counter(page).final().first()))
    set text(size: 8pt, fill: muted)
    grid(
      columns: (1fr, auto),
      stroke: (top: hairline),
      inset: (top: 2mm),
      fitted(140mm, 11mm, 8pt, stacked((
        dotted((issuer.name, ..issuer.address)),
        dotted((issuer.vat_id, ..issuer.contact)),
      ))),
      count,
    )
  },
)

// The letter's head is measured from the sheet's corner, so that the address shows in a left-hand window.
#let at(x, y, body) = place(top + left, dx: x - margin.left, dy: y - margin.top, body)
#block(width: 100%, height: 96mm - margin.top, {
  at(25mm, 18mm, fitted(88mm, 22mm, 16pt, text(weight: "semibold", fill: accent, invoice.issuer.name)))
  at(120mm, 18mm, fitted(72mm, 28mm, 9pt, align(right, text(fill: muted, stacked((
    ..invoice.issuer.address, ..invoice.issuer.contact, invoice.issuer.vat_id,
  ))))))
  at(25mm, 50mm, box(height: 8mm, align(bottom, fitted(80mm, 8mm, 7pt, text(fill: muted, dotted((
    invoice.issuer.name, ..invoice.issuer.address,
  )))))))
  at(25mm, 63mm, fitted(80mm, 25mm, 11pt, stacked((invoice.recipient.name, ..invoice.recipient.address))))
  at(114mm, 55mm, fitted(78mm, 38mm, 9.5pt, grid(
    columns: (auto, 1fr),
    column-gutter: 3mm,
    row-gutter: 0.7em,
    align: (left, right),
    ..invoice.references.map(((label, value)) => (text(fill: muted, label), value)).flatten(),
  )))
})

= #invoice.title
#text(size: 11pt, stacked((invoice.subject, invoice.metering_point)))

#if invoice.warnings != () {
  block(width: 100%, inset: 2.5mm, stroke: 0.8pt + warning, text(fill: warning, weight: "semibold", stacked(
    invoice.warnings,
  )))
}

#block(above: 6mm, table(
  columns: (1fr, auto),
  align: (left, right),
  table.hline(stroke: rule),
  ..invoice.summary.flatten(),
  table.hline(stroke: hairline),
  ..invoice.net.map(cell => text(weight: "semibold", cell)),
  ..invoice.vat.flatten(),
  table.hline(stroke: rule),
  ..invoice.gross.map(cell => text(size: 12pt, weight: "bold", cell)),
))
#if invoice.vat_wordings != () { pad(x: 1.5mm, text(size: 9pt, stacked(invoice.vat_wordings))) }

#block(above: 6mm, width: 100%, inset: 4mm, fill: tint, breakable: false, {
  text(size: 12pt, weight: "semibold", fill: accent, invoice.payment)
  if invoice.bank_details != () { block(above: 3.5mm, pairs(invoice.bank_details)) }
})

#if invoice.lines.len() > 1 { pagebreak(weak: true) }

== #labels.lines
#block(sticky: true, small(invoice.how_to_check))

#let column-heads(names) = table.header(
  ..names.map(name => text(size: 8.5pt, weight: "semibold", fill: accent, name)),
  table.hline(stroke: rule),
)

// As a subheader it stays with its first line, and repeats when its group runs onto another page.
#let group-head(heading) = table.header(
  level: 2,
  table.cell(colspan: 7, align: left, fill: tint, text(weight: "semibold", fill: accent, heading)),
)

#let line-rows(line) = (
  ..if line.heading != "" { (group-head(line.heading),) },
  // Spanning both rows keeps a line with its working, unless that could be longer than a page.
  table.cell(rowspan: 2, breakable: (line.description + line.working).len() > 1500, text(fill: muted, line.position)),
  stacked((text(weight: "semibold", line.description), line.days)),
  line.quantity,
  line.rate,
  line.time_share.replace(regex("\\d{6,}/"), long => long.text + sym.zws),
  line.vat,
  text(weight: "semibold", line.amount),
  table.cell(colspan: 6, align: left, inset: (top: 0mm), small(stacked((line.legal_basis, line.working)))),
  table.hline(stroke: hairline),
)

#set text(size: 9pt)
#table(
  columns: (8mm, 1fr, 29mm, 25mm, 23mm, 11mm, 25mm),
  align: (right, left, right, right, right, right, right),
  inset: (x: 1mm, y: 1.7mm),
  column-heads(("position", "description", "quantity", "rate", "time_share", "vat", "amount").map(key => labels.at(key))),
  ..invoice.lines.map(line-rows).flatten(),
  table.hline(stroke: rule),
  [],
  table.cell(colspan: 5, strong(invoice.net.first())),
  strong(invoice.net.last()),
)

#if invoice.facts != () [
  == #labels.facts
  #pairs(invoice.facts, label-width: 55mm)
]

#for sheet in invoice.tables {
  block(breakable: sheet.rows.len() > 14, above: 8mm, {
    heading(level: 2, sheet.title)
    table(
      columns: sheet.columns.map(_ => auto),
      align: sheet.numeric.map(numeric => if numeric { right } else { left }),
      inset: (x: if sheet.columns.len() > 5 { 1.5mm } else { 3mm }, y: 1.5mm),
      stroke: (_, y) => if y > 0 { (bottom: hairline) },
      column-heads(sheet.columns),
      ..sheet.rows.flatten().map(cell => [#cell]),
    )
    if sheet.note != "" { block(above: 2.5mm, small(sheet.note)) }
  })
}

#if invoice.notes != () [
  == #labels.notes
  #for note in invoice.notes { par(note) }
]
