// A reminder or a collective statement.
#import "stationery.typ": *
#let letter = json("data.json")
#show: stationery.with(letter)

#warnings(letter.warnings)
#for paragraph in letter.paragraphs { par(paragraph) }

#let rows = if letter.table.rows != () {
  set text(size: 9pt)
  if letter.table.title != "" { heading(level: 2, letter.table.title) }
  figures(letter.table, wide: true)
}

// What is to be paid stays on page one, however long the table is.
#if letter.table.rows.len() > 12 { payment(letter) + rows } else { rows + payment(letter) }
