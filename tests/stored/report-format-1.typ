// The layout of khak's reports. Edit a copy and give it to `khak report --template`.
// Everything that it prints comes from `report`, which khak's manual describes under "Reports".

#let report = json(bytes(sys.inputs.report))
#assert(report.format == 1, message: "this template is written for report format 1")
#let words = report.words
#let persian = report.language == "fa"

// ---- House style ----

#let ink = rgb("#1c2530")
#let brand = rgb("#17456e")
#let grey = rgb("#5f6b78")
#let rule = rgb("#c9cfd6")
#let faint = rgb("#e9ecef")
#let wash = rgb("#f2f5f8")
#let red = rgb("#b3261e")
#let levels = (ok: rgb("#1b7a4b"), note: grey, warning: rgb("#9a5b00"), repeat: red, error: red)
#let margin = 15mm
#let width = (if report.paper == "a4" { 210mm } else { 8.5in }) - 2 * margin
#let height = if report.paper == "a4" { 297mm } else { 11in }
#let head = 25mm
#let gutter = 16pt
#let half = (width - gutter) / 2
#let small = 7.4pt
#let digit = 0.57 * small

#set document(title: report.title, date: none)
#set text(
  font: ("Vazirmatn", "DejaVu Sans"),
  lang: report.language,
  size: 8.2pt,
  fill: ink,
  top-edge: 0.75em,
  bottom-edge: -0.15em,
)
#set par(leading: 0.45em, spacing: 0.8em)
#set block(spacing: 8pt)
#show heading: set text(size: 14pt, fill: brand)
#show heading: set block(above: 20pt, below: 9pt)

// ---- Small parts ----

#let number(body) = text(dir: ltr, body)
#let marks(numbers) = super(typographic: false, text(fill: red, weight: "bold")[(#numbers.map(str).join(","))])

#let subheading(body) = if body != "" {
  block(above: 11pt, below: 4pt, sticky: true, text(weight: "bold", size: 8.8pt, fill: brand, body))
}

// Filled for the worst, so that it stands out in black and white too.
#let badge(level, body) = {
  let grave = level in ("repeat", "error")
  box(
    fill: if grave { levels.at(level) },
    stroke: if level in ("warning", "repeat", "error") { 0.6pt + levels.at(level) },
    radius: 2pt,
    inset: (x: 3pt),
    outset: (y: 1.4pt),
    text(fill: if grave { white } else { levels.at(level) }, weight: "bold", body),
  )
}

#let formula(runs) = number(for (place, run) in runs {
  if place == "_" { sub(typographic: false, size: 0.75em, run) }
  else if place == "^" { super(typographic: false, size: 0.75em, run) }
  else { run }
})

#let value(fact, unit: it => it) = if fact.numeric {
  box(number({
    fact.value
    if fact.uncertainty != none { unit(" ± " + fact.uncertainty) }
    if fact.unit == "°" { fact.unit } else if fact.unit != "" { unit(" " + fact.unit) }
    if fact.marks != () { marks(fact.marks) }
  }))
} else {
  fact.value
  if fact.marks != () { marks(fact.marks) }
}

// ---- Facts and tables ----

#let fact-list(facts) = grid(
  columns: if facts.any(fact => fact.value.clusters().len() > 20) { (1fr, 1fr) } else { (1fr, auto) },
  align: (start, end),
  inset: (y: 2.9pt),
  stroke: (bottom: 0.4pt + faint),
  ..facts.map(fact => (text(fill: grey, fact.label + " "), value(fact))).flatten(),
)

#let fact-columns(facts) = {
  let length(text) = text.clusters().len()
  for fact in facts.filter(fact => length(fact.value) > 48) {
    block(text(fill: grey, fact.label) + h(8pt) + value(fact))
  }
  let facts = facts.filter(fact => length(fact.value) <= 48)
  let count = if facts.any(fact => length(fact.label) + length(fact.value) > 36) { 2 } else { 3 }
  let parts = facts.chunks(calc.max(1, calc.ceil(facts.len() / count)))
  block(breakable: facts.len() > 40, grid(
    columns: (1fr,) * count, column-gutter: gutter, ..parts.map(fact-list),
  ))
}

#let tiles(facts) = for row in facts.chunks(calc.max(1, calc.ceil(facts.len() / calc.max(1, calc.ceil(facts.len() / 6))))) {
  let size(fact) = if fact.value.clusters().len() > 18 { 9.5pt } else { 14pt }
  block(below: 4pt, breakable: false, grid(
    columns: row.map(fact => if fact.value.clusters().len() > 18 { 2fr } else { 1fr }),
    column-gutter: 4pt,
    fill: wash,
    ..row.map(fact => grid.cell(inset: (x: 7pt, top: 6pt, bottom: 2pt), text(size: small, fill: grey, fact.label))),
    ..row.map(fact => grid.cell(inset: (x: 7pt, top: 2pt, bottom: 6pt), align: horizon, text(
      size: size(fact),
      weight: "bold",
      fill: brand,
      value(fact, unit: it => text(size: 8.5pt, weight: "regular", it)),
    ))),
  ))
}

#let cell(it) = if it.len() == 1 { it.text } else {
  let body = if "formula" in it {
    formula(it.formula)
    if it.formula != () and it.how != "" { linebreak() }
    it.how
  } else if "certificate" in it {
    let start = label("first" + str(it.certificate))
    context link(start, str(locate(start).page()))
  } else if "level" in it { badge(it.level, it.text) }
  else if "numeric" in it and it.numeric and persian { number(it.text) }
  else { it.text }
  let room = if "pad" in it { box(width: (it.pad - int(not it.text.contains(".")) / 2) * digit) }
  if persian { room }
  if "excluded" in it { strike(text(fill: grey, body)) } else { body }
  if "marks" in it { box(width: 0pt, align(start, box(width: 30pt, align(start, marks(it.marks))))) }
  if "pad" in it and not persian { room }
}

// Numbers stand in the middle of their column, with their last digits in line.
#let ruled(columns, rows) = table(
  columns: columns.map(column => column.width * 1fr),
  align: columns.map(column => if column.numeric { right } else if column.short { center } else { start }),
  inset: columns.map(column => if column.numeric {
    (y: 2.6pt, left: 0pt, right: 50% - column.longest * digit / 2)
  } else { (x: 3pt, y: 2.6pt) }),
  stroke: (x, y) => (bottom: if y == 0 { 0.6pt + grey } else { 0.4pt + faint }),
  table.header(..columns.map(column => table.cell(
    align: horizon + if column.numeric or column.short { center } else { start },
    inset: (x: 3pt, y: 3pt),
    fill: wash,
    {
      if "formula" in column { formula(column.formula) } else { column.text }
      if column.unit != "" { [ ] + box(text(fill: grey, number("(" + column.unit + ")"))) }
    },
  ))),
  ..rows.flatten().map(cell),
)

// A long, narrow table is folded into several side by side.
#let folds(it) = calc.max(1, calc.floor(calc.min(0.97 / it.share, it.rows.len() / 4, 5)))

#let folded(it) = {
  set text(size: small)
  let folds = folds(it)
  if folds == 1 {
    block(breakable: it.rows.len() > 12, ruled(it.columns, it.rows))
  } else {
    for rows in it.rows.chunks(folds * 30) {
      let parts = rows.chunks(calc.ceil(rows.len() / folds))
      block(breakable: false, grid(
        columns: (1fr,) * folds,
        column-gutter: 10pt,
        ..parts.map(part => ruled(it.columns, part)),
      ))
    }
  }
  if it.note != "" { block(above: 4pt, text(fill: grey, it.note)) }
}

#let check-list(checks) = grid(
  columns: (if persian { 46pt } else { 42pt }, 1fr),
  row-gutter: 5pt,
  ..checks
    .map(check => (text(size: small, badge(check.level, check.name)), {
      if check.number != none { text(fill: red, weight: "bold")[(#check.number) ] }
      if check.place != "" { text(fill: grey, check.place + ": ") }
      check.text
    }))
    .flatten(),
)

// ---- Charts ----

#let pen-stroke(pen) = stroke(
  paint: rgb(pen.colour),
  thickness: pen.width * 1pt,
  join: "round",
  dash: if pen.dash != () { pen.dash.map(length => length * pen.width * 1pt) },
)

// A marker about the point where it is placed.
#let marker(pen) = {
  let (outline, radius, fill, edge) = pen.marker
  let paint = (fill: if fill != none { rgb(fill) }, stroke: edge * 1pt + rgb(pen.colour))
  let r = radius * 1pt
  if outline == () { place(top + left, dx: -r, dy: -r, circle(radius: r, ..paint)) } else {
    place(top + left, polygon(..paint, ..outline.map(((x, y)) => (x * r, -y * r))))
  }
}

#let legend-entry(entry) = box(inset: (x: 4pt), {
  let pen = entry.pen
  let reach = if pen.width > 0 { 20pt } else { 9pt }
  box(width: reach, height: 5pt, {
    if pen.width > 0 { place(top + left, dy: 2.5pt, line(length: reach, stroke: pen-stroke(pen))) }
    if pen.marker != none { place(top + left, dx: reach / 2, dy: 2.5pt, box(marker(pen))) }
  })
  h(3pt) + entry.text
})

#let frame(chart, across, up) = box(width: across, height: up, {
  let at(x, y) = (x * across, (1 - y) * up)
  let lattice(xs, ys, colour) = place(top + left, curve(
    stroke: 0.35pt + colour,
    ..xs.map(x => (curve.move(at(x, 0)), curve.line(at(x, 1)))).flatten(),
    ..ys.map(y => (curve.move(at(0, y)), curve.line(at(1, y)))).flatten(),
  ))
  if chart.frame {
    lattice(chart.x.minor, chart.y.minor, faint)
    lattice(chart.x.ticks, chart.y.ticks, rule)
    place(top + left, rect(width: across, height: up, stroke: 0.6pt + grey))
    set text(dir: ltr)
    for (x, label) in chart.x.ticks.zip(chart.x.labels) {
      place(top + center, dx: (x - 0.5) * across, dy: up + 3.5pt, label)
    }
    for (y, label) in chart.y.ticks.zip(chart.y.labels) {
      place(horizon + right, dx: -across - 3.5pt, dy: (0.5 - y) * up, label)
    }
  }
  place(top + left, box(width: across, height: up, clip: true, for stroke in chart.strokes {
    for (first, ..rest) in stroke.lines {
      let path = rest.map(((x, y)) => curve.line((x * across, (1 - y) * up)))
      place(top + left, curve(stroke: pen-stroke(stroke.pen), curve.move(at(..first)), ..path))
    }
  }))
  for caption in chart.captions {
    // The frame's edge or middle that the words are set against, as a position, and their offset.
    let (edge, x, y, dx, dy) = (
      centre: (horizon + center, 0.5, 0.5, 0pt, 0pt),
      above: (bottom + center, 0.5, 0, 0pt, -6pt),
      below: (top + center, 0.5, 1, 0pt, 6pt),
      left: (horizon + right, 1, 0.5, -6pt, 0pt),
      right: (horizon + left, 0, 0.5, 6pt, 0pt),
    ).at(caption.side)
    let body = text(size: 6.4pt, caption.text)
    if chart.frame { body = box(fill: white.transparentize(20%), outset: 0.4pt, body) }
    if caption.angle != 0 { body = rotate(-caption.angle * 1deg, reflow: true, body) }
    place(edge, dx: (caption.at.first() - x) * across + dx, dy: (y - caption.at.last()) * up + dy, body)
  }
  for stroke in chart.strokes.filter(stroke => stroke.markers != ()) {
    let mark = box(marker(stroke.pen))
    for (x, y) in stroke.markers { place(top + left, dx: x * across, dy: (1 - y) * up, mark) }
  }
})

#let chart(it, room, tallest: none) = block(width: room, breakable: false, {
  set text(size: 6.8pt)
  let labels = calc.max(3, ..it.y.labels.map(label => label.clusters().len())) * 3.9pt + 6pt
  let (before, after) = if it.frame { (labels + 12pt, 7pt) } else { (16pt, 16pt) }
  let up = calc.min((room - before - after) * it.aspect, tallest)
  let across = if it.equal { up / it.aspect } else { room - before - after }
  let titled(body) = text(size: small, body)
  set align(center)
  block(below: 6pt, text(size: 8.2pt, weight: "bold", it.title))
  block(width: before + across + after, below: 6pt, {
    if it.frame { place(top + left, rotate(-90deg, reflow: true, box(width: up, align(center, titled(it.y.title))))) }
    pad(left: before, right: after, {
      block(below: if it.frame { 13pt } else { 8pt }, frame(it, across, up))
      if it.frame { titled(it.x.title) } else { v(0pt) + h(0pt) }
    })
  })
  if it.legend != () { par(leading: 4pt, it.legend.map(legend-entry).join(" ")) }
})

// Two to a row. `beside` takes the place next to a first chart that is not wide.
#let gallery(charts, beside: none, size: 100%) = {
  let row = if beside != none { (beside,) } else { () }
  let flush(row) = if row != () {
    block(above: 11pt, breakable: false, grid(columns: (1fr,) * row.len(), column-gutter: gutter, ..row))
  }
  for it in charts {
    if it.wide {
      let drawn = chart(it, width, tallest: calc.max(size, 75%) * if it.frame { 190pt } else { 290pt })
      block(above: 11pt, width: 100%, align(center, drawn))
    } else { row.push(align(center, chart(it, half, tallest: size * 215pt))) }
    if row.len() == 2 { flush(row); row = () }
  }
  flush(row)
}

#let profiles(charts) = {
  let room = (width - 18pt) / 4
  let drawn = charts.map(it => chart(it, room, tallest: 165pt))
  block(breakable: charts.len() > 8, grid(columns: (room,) * 4, column-gutter: 6pt, row-gutter: 12pt, ..drawn))
}

// ---- Blocks ----

#let blocks(given, size: 100%) = for it in given {
  subheading(it.at("title", default: ""))
  if it.kind == "heading" { block(above: 15pt, sticky: true, text(size: 11pt, weight: "bold", fill: brand, it.text)) }
  else if it.kind == "paragraph" { block(par(it.text)) }
  else if it.kind == "together" { block(breakable: false, above: 14pt, blocks(it.blocks, size: 78%)) }
  else if it.kind == "facts" { fact-columns(it.facts) }
  else if it.kind == "table" { folded(it) }
  else if it.kind == "checks" { check-list(it.checks) }
  else if it.kind == "charts" { gallery(it.charts, size: size) }
  else if it.kind == "profiles" { profiles(it.charts) }
}

// ---- Pages ----

#let laboratory = report.laboratory
#let logo = if laboratory.logo != none {
  let picture = image.with(bytes(laboratory.logo))
  context if measure(picture(height: 11mm)).width > 50mm { picture(width: 50mm) } else { picture(height: 11mm) }
}

#let letterhead(kind) = block(width: 100%, stroke: (bottom: 1pt + brand), inset: (bottom: 5pt), grid(
  columns: (auto, 1fr, auto),
  align: (start + horizon, start + horizon, end + horizon),
  if logo != none { pad(..if persian { (left: 8pt) } else { (right: 8pt) }, logo) },
  {
    if laboratory.name != "" { text(size: 11pt, weight: "bold", fill: brand, laboratory.name) }
    if laboratory.name != "" and laboratory.address != "" { linebreak() }
    text(size: small, fill: grey, laboratory.address)
  },
  pad(x: 0pt, text(fill: grey, kind)),
))

#let counted(phrase, page, pages) = phrase.replace("{page}", str(page)).replace("{pages}", str(pages))

#let footer(..lines) = context {
  set text(size: 6.6pt, fill: grey)
  let pages = counted(words.page, counter(page).get().first(), counter(page).final().first())
  grid(
    columns: (1fr, auto),
    inset: (top: 4pt),
    stroke: (top: 0.4pt + rule),
    (box(number("khak " + report.version)), ..lines.pos()).join([ #h(3pt) · #h(3pt) ]), pages,
  )
}

// So many to a row; a long one takes the room of several.
#let particulars(facts, count: 4) = {
  let (cells, left) = ((), count)
  for fact in facts {
    let span = calc.clamp(calc.ceil(fact.value.clusters().len() * count / 130), 1, count)
    if span > left { cells += ([],) * left; left = count }
    let label = text(size: 6.8pt, fill: grey, fact.label)
    cells.push(grid.cell(colspan: span, label + linebreak() + value(fact)))
    left = if span == left { count } else { left - span }
  }
  grid(columns: (1fr,) * count, column-gutter: 10pt, row-gutter: 6pt, ..cells)
}

#let signatures(given) = grid(
  columns: (1fr,) * given.len(),
  column-gutter: gutter,
  inset: (bottom: 3pt),
  ..given.map(it => text(size: 6.8pt, fill: grey, it.role)),
  ..given.map(it => grid.cell(
    stroke: (bottom: 0.5pt + grey),
    block(height: 21pt, width: 100%, it.name + h(1fr) + it.date),
  )),
)

// A rough height, on the tall side. Measuring is slow, so it is kept for the close cases.
#let guessed-height(it) = {
  let lines(block) = if block.kind == "table" { 3.5 + block.rows.len() / folds(block) }
    else if block.kind == "facts" { 2 + block.facts.len() / 2 }
    else if block.kind == "checks" { 2 + block.checks.map(c => 1.4 + c.text.len() / 120).sum() }
    else { 3 }
  let count = (it.tables + it.readings + it.findings).map(lines).sum(default: 0)
  count += it.results.len() / 2 + it.identity.len() / 2 + (it.remarks + it.description).len() / 80
  110pt + count * 12pt + it.charts.map(chart => if chart.wide { 250pt } else { 115pt }).sum(default: 0pt) + calc.rem(it.charts.filter(chart => not chart.wide).len(), 2) * 100pt
}

// What overruns its page by a little is set smaller, so that it fits.
#let one-page(body, guess, room) = if guess < room or guess > 1.55 * room { body } else {
  context {
    let factor = room / (measure(body, width: width).height + 1pt)
    if factor >= 1 or factor < 0.8 { body } else {
      // Placed, since scaling with `reflow` would set the page once more.
      let whole = block(width: width / factor, height: room / factor, breakable: false, align(start, body))
      block(width: width, height: room - 1pt, place(top + left, scale(factor * 100%, origin: top + left, whole)))
    }
  }
}

#let certified(it) = {
  grid(
    columns: (1fr, auto),
    column-gutter: 12pt,
    align: bottom,
    text(size: 17pt, weight: "bold", fill: brand, it.title),
    text(size: 9.5pt, box(it.standard) + h(8pt) + badge(it.status.level, it.status.text)),
  )
  if it.stamp != "" { text(weight: "bold", fill: if it.draft { red } else { ink }, it.stamp) }
  let described = (label: words.description, value: it.description, numeric: false, marks: ())
  let about = it.identity + if it.description != "" { (described,) }
  block(above: 10pt, below: 10pt, particulars(about))

  tiles(it.results.filter(fact => fact.headline))
  // What is wrong with a test is said at once.
  let (urgent, later) = if it.status.level == "ok" { ((), it.findings) } else {
    (it.findings.slice(0, 1), it.findings.slice(1))
  }
  blocks(urgent)
  let others = it.results.filter(fact => not fact.headline)
  // Past the sixth, charts are details: they come in pairs, drawn lower, after the tables.
  let count = it.charts.len()
  let details = if count > 6 { it.charts.slice(6 - calc.rem(count, 2)) } else { () }
  let main = it.charts.slice(0, count - details.len())
  let brief = others.len() <= 16 and others.all(fact => fact.value.len() < 70)
  if others != () and brief and calc.odd(main.filter(chart => not chart.wide).len()) {
    gallery(main, beside: subheading(words.results) + fact-list(others))
  } else {
    if others != () { subheading(words.results) + fact-columns(others) }
    gallery(main)
  }
  blocks(it.tables)
  gallery(details, size: 50%)
  blocks(later)
  if it.remarks != "" { subheading(words.remarks) + it.remarks }
  if it.readings != () { subheading(words.readings) + blocks(it.readings) }
}

#let certificate(it, index) = {
  let (first, last) = ("first", "last").map(end => label(end + str(index)))
  let name = it.title + [ · ] + it.subject
  let own-pages = context {
    let (start, end) = (first, last).map(end => locate(end).page())
    counted(words.part, here().page() - start + 1, end - start + 1)
  }
  let among-others = report.front != none or report.certificates.len() > 1
  let draft = text(weight: "bold", fill: red, words.draft)
  let watermark = text(size: 110pt, weight: "bold", fill: red.transparentize(88%), words.draft)
  // The signatures stand in the last page's footer, so that they never get a page to themselves.
  let foot = 32mm
  set page(
    margin: (x: margin, top: head, bottom: foot),
    footer-descent: 8pt,
    header: letterhead(if it.draft { draft + [ · ] } + words.certificate + linebreak() + name),
    footer: {
      block(height: 47pt, below: 0pt, context if here().page() == locate(last).page() {
        block(below: 4pt, signatures(it.signatures))
        text(size: 6.6pt, fill: grey, words.scope)
      })
      footer(words.fingerprint + " " + number(it.fingerprint), ..if among-others { (own-pages,) })
    },
    foreground: if it.draft { rotate(-40deg, watermark) },
  )
  [#metadata(index)#first]
  place(hide(heading(level: 2, name)))
  one-page(certified(it), guessed-height(it), height - head - foot)
  blocks(it.working)
  [#metadata(index)#last]
}

#let front(it) = {
  v(18pt)
  block(below: 16pt, text(size: 24pt, weight: "bold", fill: brand, report.title))
  block(below: 14pt, text(size: 10pt, particulars(it.facts, count: 2)))
  tiles(it.counts)
  if it.remarks != "" { subheading(words.remarks) + it.remarks }
  block(above: 18pt, text(size: 14pt, weight: "bold", fill: brand, words.contents))
  set outline.entry(fill: text(fill: grey, repeat(gap: 2pt)[.]))
  outline(title: none, depth: 1)
  if report.certificates != () { subheading(words.certificates) }
  context {
    set text(size: small)
    let entries = query(heading.where(level: 2)).map(it => link(it.location(), block(spacing: 5pt, grid(
      columns: (1fr, auto), column-gutter: 6pt, it.body, str(it.location().page()),
    ))))
    if entries.len() > 60 { columns(2, gutter: 2 * gutter, entries.join()) } else if entries != () {
      let halves = entries.chunks(calc.ceil(entries.len() / 2)).map(array.join)
      grid(columns: (1fr, 1fr), column-gutter: 2 * gutter, ..halves)
    }
  }
}

#set page(
  paper: if report.paper == "a4" { "a4" } else { "us-letter" },
  margin: (x: margin, top: head, bottom: 17mm),
  header-ascent: 10pt,
  header: letterhead(report.title),
  footer: footer(),
)

#if report.front != none { front(report.front) + pagebreak() }
#for section in report.sections { heading(section.title) + blocks(section.blocks) }
#for (index, it) in report.certificates.enumerate() { certificate(it, index) }
