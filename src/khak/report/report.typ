// The layout of khak's reports. Edit a copy and give it to `khak report --template`.
// Everything that it prints comes from `report`, which khak's manual describes under "The report template".

#let report = json(bytes(sys.inputs.report))
#assert(report.format == 1, message: "this template is written for report format 1")
#let words = report.words
#let persian = report.language == "fa"
// A large report is set in pieces, which khak joins. This is none in one that is set at once.
#let piece = report.at("piece", default: none)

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
// The letterhead has room for two lines under the laboratory's name, and grows for more.
#let head = {
  let lines = (report.laboratory.address, report.accreditation).map(it => it.split("\n")).flatten()
  25mm + 9.5pt * calc.clamp(lines.map(it => calc.ceil(it.clusters().len() / 80)).sum() - 2, 0, 8)
}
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

// ---- References, which may lead to another piece ----

#let anchor(name) = if piece == none [#metadata(name)#label(name)] else {
  place(left, dy: -10pt, link("anchor:" + name, box(width: 1pt, height: 1pt)))
}
#let link-to(name, body) = link(if piece == none { label(name) } else { "goto:" + name }, body)
#let page-of(name) = if piece == none { context str(locate(label(name)).page()) } else { str(piece.pages.at(name)) }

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
    let name = "certificate-" + str(it.certificate)
    link-to(name, page-of(name))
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
#let folds(it) = calc.max(1, calc.floor(calc.min(0.97 / it.share, it.rows.len() / 3, 5)))

// A table in equal pieces of at most so many lines, each under its own column headings.
#let pieces(it, lines) = {
  let folds = folds(it)
  let count = calc.ceil(it.rows.len() / folds / lines)
  let found = it.rows.chunks(calc.ceil(it.rows.len() / folds / count) * folds).map(rows => {
    set text(size: small)
    if folds == 1 { block(breakable: rows.len() > 12, ruled(it.columns, rows)) } else {
      let parts = rows.chunks(calc.ceil(rows.len() / folds))
      block(breakable: false, grid(
        columns: (1fr,) * folds,
        column-gutter: 10pt,
        ..parts.map(part => ruled(it.columns, part)),
      ))
    }
  })
  if it.note != "" { found.last() += block(above: 4pt, text(size: small, fill: grey, it.note)) }
  found
}

#let folded(it) = pieces(it, if folds(it) == 1 { it.rows.len() } else { 30 }).join()

#let check-list(checks) = grid(
  columns: (if persian { 60pt } else { 54pt }, 1fr),
  row-gutter: 4.5pt,
  ..checks
    .map(check => (text(size: small, badge(check.level, check.name)), {
      set text(size: small) if check.level == "note"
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

#let frame(chart, across, up) = [#box(width: across, height: up, {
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
})<frame>]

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

// Rows of charts, two to a row. `beside` takes the place next to a first chart that is not wide.
#let gallery(charts, beside: none, size: 100%) = {
  let (rows, row) = ((), if beside != none { (beside,) } else { () })
  let flush(row) = if row == () { () } else {
    (block(above: 11pt, breakable: false, grid(columns: (1fr,) * row.len(), column-gutter: gutter, ..row)),)
  }
  for it in charts {
    if it.wide {
      let drawn = chart(it, width, tallest: calc.max(size, 75%) * if it.frame { 190pt } else { 290pt })
      rows.push(block(above: 11pt, width: 100%, align(center, drawn)))
    } else { row.push(align(center, chart(it, half, tallest: size * 215pt))) }
    if row.len() == 2 { rows += flush(row); row = () }
  }
  rows + flush(row)
}

#let profiles(charts) = {
  let room = (width - 18pt) / 4
  let drawn = charts.map(it => chart(it, room, tallest: 135pt))
  grid(columns: (room,) * 4, column-gutter: 6pt, row-gutter: 12pt, ..drawn)
}

// ---- Blocks ----

#let blocks(given, size: 100%) = for it in given {
  subheading(it.at("title", default: ""))
  if it.kind == "heading" { block(above: 15pt, sticky: true, text(size: 11pt, weight: "bold", fill: brand, it.text)) }
  else if it.kind == "paragraph" { block(par(it.text)) }
  else if it.kind == "together" { block(breakable: false, above: 14pt, blocks(it.blocks, size: 88%)) }
  else if it.kind == "facts" { fact-columns(it.facts) }
  else if it.kind == "table" { folded(it) }
  else if it.kind == "checks" { check-list(it.checks) }
  else if it.kind == "charts" { gallery(it.charts, size: size).join() }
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
    if report.accreditation != "" { linebreak() + text(size: small, fill: grey, report.accreditation) }
  },
  pad(..if persian { (right: 12pt) } else { (left: 12pt) }, text(fill: grey, kind)),
))

#let counted(phrase, page, pages) = phrase.replace("{page}", str(page)).replace("{pages}", str(pages))

// `own` is a certificate's fingerprint, with the page and the pages of that certificate alone.
#let footer(page, pages, own: none) = {
  set text(size: 6.6pt, fill: grey)
  let dot = [ #h(3pt) · #h(3pt) ]
  let lines = (box(number("khak " + report.version)),)
  if own != none {
    lines.push(words.fingerprint + " " + number(own.fingerprint))
    if piece != none or report.front != none or report.certificates.len() > 1 {
      lines.push(counted(words.part, own.page, own.pages))
    }
  }
  grid(
    columns: (1fr, auto),
    inset: (top: 4pt),
    stroke: (top: 0.4pt + rule),
    lines.join(dot),
    if report.number != "" { report.number + dot } + counted(words.page, page, pages),
  )
}

#let running-footer(own: none) = footer(here().page(), counter(page).final().first(), own: own)

// The signatures stand in the last page's footer, so that they never get a page to themselves.
#let foot = 32mm
#let certificate-page = (margin: (x: margin, top: head, bottom: foot), footer-descent: 8pt)
#let signing(body) = block(height: 47pt, below: 0pt, body)

#let ending(body) = text(size: 6.6pt, weight: "bold", fill: grey, body)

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

#let part-gap = 10pt
#let least-scale = 0.8

// The heights in runs, each as long as `room` allows.
#let runs(heights, room) = {
  let found = ((),)
  for one in heights {
    if found.last() != () and found.last().sum() + one > room { found.push(()) }
    found.last().push(one)
  }
  found
}

// The parts on as few pages as hold them when set a little smaller, and evenly, so that the last
// page is no stub. Parts that are `spare` are left out, from the end, to keep to one page.
#let paged(parts, room, spare: (), least: least-scale) = context {
  let parts = parts.map(part => block(width: 100%, spacing: part-gap, part))
  let undrawn(part) = { show <frame>: it => box(width: it.width, height: it.height); part }
  let heights = parts.map(part => measure(undrawn(part), width: width).height + part-gap)
  for index in spare.rev() {
    if heights.sum() > room / least-scale { let _ = (parts.remove(index), heights.remove(index)) }
  }
  let (low, high) = (0pt, room / if heights.sum() < room / least { least } else { 0.85 })
  let count = runs(heights, high).len()
  for _ in range(10) {
    let middle = (low + high) / 2
    if runs(heights, middle).len() > count { low = middle } else { high = middle }
  }
  let done = 0
  for run in runs(heights, high) {
    let (body, factor) = (parts.slice(done, count: run.len()).join(), room / run.sum())
    if done > 0 { pagebreak(weak: true) }
    done += run.len()
    if factor >= 1 or factor < least { body } else {
      // Placed, since scaling with `reflow` would set the page once more.
      let whole = block(width: width / factor, height: room / factor, breakable: false, align(start, body))
      block(width: width, height: room - 1pt, place(top + left, scale(factor * 100%, origin: top + left, whole)))
    }
  }
}

// Blocks as parts, between which a page may end. Two small tables stand side by side.
#let parted(given, title: "") = {
  let (parts, rest) = ((), given.rev())
  let slight(it) = it.kind == "table" and it.rows.len() <= 10 and it.note == ""
  while rest != () {
    let it = rest.pop()
    if rest != () and slight(it) and slight(rest.last()) and it.share + rest.last().share < 0.92 {
      let pair = (it, rest.pop())
      parts.push(grid(
        columns: pair.map(one => one.share * 1fr),
        column-gutter: gutter,
        ..pair.map(one => subheading(one.title) + text(size: small, ruled(one.columns, one.rows))),
      ))
    } else if it.kind == "table" {
      let (first, ..others) = pieces(it, 30)
      parts += (subheading(it.title) + first, ..others)
    } else { parts.push(blocks((it,))) }
  }
  parts.enumerate().map(((n, part)) => if n == 0 { subheading(title) } + part)
}

#let certified(it, room) = {
  let described = (label: words.description, value: it.description, numeric: false, marks: ())
  let about = it.identity + if it.description != "" { (described,) }
  let parts = ({
    grid(
      columns: (auto, 1fr),
      column-gutter: 12pt,
      align: (bottom + start, bottom + end),
      text(size: 17pt, weight: "bold", fill: brand, it.title),
      text(size: 9.5pt, it.standard + h(8pt) + badge(it.status.level, it.status.text)),
    )
    if it.stamp != "" { text(weight: "bold", fill: if it.draft { red } else { ink }, it.stamp) }
    block(above: 10pt, below: 10pt, particulars(about, count: 5))
    tiles(it.results.filter(fact => fact.headline))
  },)
  // What is wrong with a test is said at once.
  let urgent = if it.status.level in ("ok", "note") { 0 } else { 1 }
  parts += parted(it.findings.slice(0, urgent))
  let others = it.results.filter(fact => not fact.headline)
  let guess = guessed-height(it)
  // Past the sixth, charts are details: they come in pairs, drawn lower, after the tables.
  let count = it.charts.len()
  let details = if count > 6 { it.charts.slice(6 - calc.rem(count, 2)) } else { () }
  let main = it.charts.slice(0, count - details.len())
  let few = others != () and others.len() <= 16 and others.all(fact => fact.value.len() < 70)
  // A brief certificate may keep only its first row of charts, so a short list gives way to one.
  let gives-way = it.brief and count > 1 and others.len() <= 12
  let beside = if few and not gives-way and calc.odd(main.filter(chart => not chart.wide).len()) and not main.first().wide {
    subheading(words.results) + fact-list(others)
  }
  if others != () and beside == none { parts.push(subheading(words.results) + fact-columns(others)) }
  let drawn = gallery(main, beside: beside, size: if guess > 1.15 * room { 56% } else { 100% })
  let spare = if it.brief { range(parts.len() + 1, parts.len() + drawn.len()) } else { () }
  parts += drawn + parted(it.tables) + parted(it.findings.slice(urgent))
  if it.remarks != "" { parts.push(subheading(words.remarks) + it.remarks) }
  parts += gallery(details, size: 45%) + parted(it.readings, title: words.readings)
  if guess < room { parts.join() } else {
    paged(parts, room, spare: spare, least: if it.brief { 0.7 } else { least-scale })
  }
}

#let name-of(it) = it.title + [ · ] + it.subject

#let certificate(it, index) = {
  let (before, count) = if piece == none { (0, report.certificates.len()) } else { (piece.before, piece.count) }
  let (first, last) = ("first", "last").map(end => label(end + str(index)))
  let draft = text(weight: "bold", fill: red, words.draft)
  let watermark = text(size: 110pt, weight: "bold", fill: red.transparentize(88%), words.draft)
  set page(
    ..certificate-page,
    header: letterhead(if it.draft { draft + [ · ] } + words.certificate + linebreak() + name-of(it)),
    footer: {
      signing(context if here().page() == locate(last).page() {
        let undated = (role: words.date_of_issue, name: "", date: "")
        block(below: 4pt, signatures(it.signatures + if it.issued == "" { (undated,) }))
        text(size: 6.6pt, fill: grey, words.scope)
        h(1fr)
        ending(if before + index + 1 == count { report.end } else { words.certificate_end })
      })
      if piece == none {
        context {
          let (start, end) = (first, last).map(end => locate(end).page())
          running-footer(own: (fingerprint: it.fingerprint, page: here().page() - start + 1, pages: end - start + 1))
        }
      }
    },
    foreground: if it.draft { rotate(-40deg, watermark) },
  )
  anchor("certificate-" + str(before + index))
  [#metadata(index)#first]
  // These headings are only bookmarks.
  if index == 0 and (if piece == none { report.front != none } else { piece.has_front }) {
    place(hide(heading(words.certificates)))
  }
  place(hide(heading(level: 2, name-of(it))))
  certified(it, height - head - foot)
  blocks(it.working)
  [#metadata(index)#last]
}

// A section with no title goes on from the piece before.
#let section(it, index) = {
  let name = "section-" + str(index + if piece == none { 0 } else { piece.before })
  if it.title != "" { block(above: 20pt, below: 9pt, sticky: true, breakable: false, anchor(name) + heading(it.title)) }
  blocks(it.blocks)
}

#let front(it) = {
  v(18pt)
  block(below: 16pt, text(size: 24pt, weight: "bold", fill: brand, report.title))
  block(below: 14pt, text(size: 10pt, particulars(it.facts, count: 2)))
  tiles(it.counts)
  if it.remarks != "" { subheading(words.remarks) + it.remarks }
  block(above: 18pt, text(size: 14pt, weight: "bold", fill: brand, words.contents))
  let contents = if piece == none { report } else { piece.contents }
  let dots = box(width: 1fr, text(fill: grey, repeat(gap: 2pt)[.]))
  for (index, it) in contents.sections.enumerate() {
    let name = "section-" + str(index)
    link-to(name, block(width: 100%, breakable: false)[#it.title #dots #page-of(name)])
  }
  if contents.certificates != () {
    subheading(words.certificates)
    set text(size: small)
    let entries = contents.certificates.enumerate().map(((index, it)) => {
      let name = "certificate-" + str(index)
      link-to(name, block(spacing: 5pt, breakable: false, grid(columns: (1fr, auto), column-gutter: 6pt, name-of(it), page-of(name))))
    })
    if entries.len() > 60 { columns(2, gutter: 2 * gutter, entries.join()) } else {
      let halves = entries.chunks(calc.ceil(entries.len() / 2)).map(array.join)
      grid(columns: (1fr, 1fr), column-gutter: 2 * gutter, ..halves)
    }
  }
}

// A page with nothing but its footer, which khak lays over that page of the joined report.
#let footer-page(it) = {
  let line = footer(it.page, it.pages, own: it.certificate)
  if it.certificate == none { page(header: none, footer: line)[] }
  else { page(..certificate-page, header: none, footer: signing[] + line)[] }
}

#set page(
  paper: if report.paper == "a4" { "a4" } else { "us-letter" },
  margin: (x: margin, top: head, bottom: 17mm),
  header-ascent: 10pt,
  header: letterhead(report.title),
  footer: if piece == none { context running-footer() },
)

#if report.front != none { front(report.front) }
#for (index, it) in report.sections.enumerate() { section(it, index) }
#if (if piece == none { report.certificates == () } else { piece.ends }) {
  block(above: 12pt, width: 100%, align(end, ending(report.end)))
}
#for (index, it) in report.certificates.enumerate() { certificate(it, index) }
#if piece != none { piece.footers.map(footer-page).join() }
