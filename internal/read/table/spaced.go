package table

import (
	"regexp"
	"slices"
	"strings"
)

// R's write.table, and NumPy's savetxt, separate cells by spaces. R also leaves out the header of
// its column of row names.

// quotedBesideCell matches a text that has, on its first or second line, only spaces after a quoted cell.
var quotedBesideCell = regexp.MustCompile(`^(.*\n)?([^,;|\t\n"]* )?"[^"\n]*" +[^ ,;|\t\n]`)

// spacedRows cuts a text at spaces. It returns nil unless that gives each row below the first
// equally many cells, and the first as many or one less.
func spacedRows(text string) []row {
	s := splitter{text: text, separator: ' '}
	rows := slices.DeleteFunc(s.rows(len(text)), func(r row) bool { return text[r.lead().at] == '#' })
	if len(rows) < 2 || s.unclosed {
		return nil
	}
	width := rows[1].extent()
	if width < 2 || rows[0].extent() > width || rows[0].extent() < width-1 ||
		slices.ContainsFunc(rows[1:], func(r row) bool { return r.extent() != width }) {
		return nil
	}
	return rows
}

// splitAtSpaces cuts the lines of a text that has a single column, if each holds a number beside other
// cells. Lines that are values as a whole, such as "1 250" and "Jan 2027", stay so unless they begin with
// their count. Where texts such as "shift 1" would do as values, a header or the periods must show the cells.
func (g *grid) splitAtSpaces(textsWillDo bool) {
	rows := spacedRows(g.unsplit)
	if rows == nil || slices.ContainsFunc(rows[1:], func(r row) bool { return r.count(isNumeric) == 0 }) {
		return
	}
	header, body := rows[0], rows[1:]
	isHeaded, isShort := isWordsOnly(header) && header.extent() == body[0].extent(), header.extent() < body[0].extent()
	var lines []field
	for _, r := range body {
		line, _, _ := strings.Cut(g.unsplit[r.lead().at:], "\n")
		lines = append(lines, newField(line, r.lead().at))
	}
	areValues := !slices.ContainsFunc(lines, func(f field) bool { return !f.kind.isValue() })
	start, _ := wholeNumber(body[0].lead())
	isCounted := len(body) > 1 && start <= 2 && countsRows(leads(body))
	switch showsPeriods := most(leads(body), func(f field) bool { return f.kind.isValue() || isPartOfYear(f) }); {
	case isShort && (!areRowNames(body) || !endInNumbers(body)), textsWillDo && !isHeaded && !showsPeriods:
	case areValues && !isCounted:
		if isHeaded && isNumeric(lines[0]) {
			g.warnAt(lines[0], "%q is read as one number; if it is %d cells, separate them by commas", lines[0].text, header.extent())
		}
	default:
		if areValues && !isHeaded && !isShort {
			g.warnAt(lines[0], "%q is read as %d cells; if it is one number, remove the spaces", lines[0].text, header.extent())
		}
		g.rows = rows
		g.headRowNames(' ', g.unsplit)
	}
}

func leads(rows []row) []field {
	cells := make([]field, len(rows))
	for i, r := range rows {
		cells[i] = r.cell(0)
	}
	return cells
}

func areRowNames(rows []row) bool { return len(distinct(filter(leads(rows), isFilled))) == len(rows) }

func endInNumbers(rows []row) bool {
	return slices.ContainsFunc(rows, func(r row) bool { return isNumeric(r.cell(r.extent() - 1)) })
}

// headRowNames gives a blank header to the first column, if the header is one cell short of every
// row. Without R's quotes, a comma inside every number would look the same, and any other separator
// could stand before a last column that has no header.
func (g *grid) headRowNames(separator byte, text string) {
	top, widest := 0, 0
	for i, r := range g.rows[:min(len(g.rows), lookAhead)] {
		if r.size() > widest {
			top, widest = i, r.size()
		}
	}
	if top == 0 || g.rows[top].afterBlank || g.rows[top-1].size() != widest-1 || g.rows[top-1].first() > 0 {
		return
	}
	header := g.rows[top-1]
	body := filter(g.rows[top:], func(r row) bool { return r.size() > 1 }) // not the notes below
	if slices.ContainsFunc(body, func(r row) bool { return r.size() != widest }) || !areRowNames(body) || isWordsOnly(body[0]) {
		return
	}
	isQuoted := text[header.lead().at] == '"' && text[body[0].lead().at] == '"'
	isNumbered := most(leads(body), isNumeric)
	isFilledOut := slices.ContainsFunc(body, func(r row) bool { return r.extent() > header.extent() })
	_, opensWithPeriods := periodWord(header.lead().text)
	switch {
	case isQuoted && (isFilledOut || (isNumbered && !opensWithPeriods)):
	case !isFilledOut && !opensWithPeriods && countsRows(leads(body)):
		g.warnAt(body[0].lead(), "this is read as a value under %q; if the first column numbers the rows, give it a header", header.lead().text)
		return
	case separator == ',', !isFilledOut, header.extent() == 1 && !isNumbered, sameKinds(header, rowOf(body[0].fields()[:widest-1])):
		return
	default:
		g.warnAt(header.lead(), "the header is one cell short, so the first column is taken to name the rows, as R writes them")
	}
	g.rows[top-1] = header.with(slices.Insert(header.fields(), 0, field{at: header.lead().at}))
}
