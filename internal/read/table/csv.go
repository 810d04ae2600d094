package table

import (
	"slices"
	"strconv"
	"strings"
)

// separators lists the candidates, the ones least likely to turn up inside a cell first.
const separators = "\t;|,"

// readSeparated fills the grid from a text whose separator is yet to be found.
func (g *grid) readSeparated(text string) {
	lines := strings.Count(text, "\n")
	for _, separator := range separators {
		if lines+strings.Count(text, string(separator)) > mostCells {
			g.fail(smallerHint, "the file has more than %d cells", mostCells)
		}
	}
	s := splitter{text: text}
	if first, _, _ := strings.Cut(text, "\n"); len(first) > 4 && strings.EqualFold(first[:4], "sep=") {
		s.separator, s.at = first[4], len(first)+1 // a line that tells Excel the separator
	} else {
		s.separator = findSeparator(text)
	}
	g.pointUsual = s.separator == ',' || s.separator == ' '
	g.rows = s.rows(len(text))
	g.emptyCells = s.emptyCells
	if s.unclosed {
		g.failAt(field{at: s.quote}, `close the quote; a quote inside a quoted cell is written ""`, "this quote is never closed")
	}
	if s.separator == ',' && isOneColumnWithCommas(g.rows, text) {
		g.rows, g.pointUsual = (&splitter{text: text, separator: '\n'}).rows(len(text)), false
	}
	g.headRowNames(s.separator, text)
	if !slices.ContainsFunc(g.rows, func(r row) bool { return len(r.fields) > 1 }) {
		g.unsplit = text
	}
}

// A splitter cuts a text into fields. It differs from encoding/csv in that it keeps empty lines,
// allows spaces around quotes, and takes a stray quote as a character without losing the lines below.
type splitter struct {
	text       string
	separator  byte
	at         int
	unclosed   bool // the quote at the offset below has no partner
	quote      int
	emptyCells []field
}

// rows reads the rows that start before an offset.
func (s *splitter) rows(end int) []row {
	var rows []row
	next := row{}
	for s.at < min(end, len(s.text)) {
		next.fields = append(next.fields, s.field())
		for s.at <= len(s.text) && s.text[s.at-1] != '\n' {
			next.fields = append(next.fields, s.field())
		}
		blank := next.first() < 0
		first := next.fields[0]
		if !blank && s.separator == ' ' {
			next.fields = next.fields[:next.extent()] // spaces at the end of a line separate nothing
		}
		if !blank {
			rows = append(rows, next)
		} else if len(next.fields) == 1 && strings.HasPrefix(s.text[first.at:], `""`) {
			s.emptyCells = append(s.emptyCells, first)
		}
		next = row{fields: make([]field, 0, len(next.fields)), afterBlank: blank, blankAt: first.at}
	}
	return rows
}

// field reads a field and passes the separator or line end after it.
func (s *splitter) field() field {
	start := s.skipSpaces(s.at)
	if strings.HasPrefix(s.text[start:], `"`) {
		if text, ok := s.quoted(start); ok {
			return newField(text, start)
		}
	}
	end := start
	for !s.endsField(end) {
		end++
	}
	s.at = end + 1
	return newField(s.text[start:end], start)
}

// quoted reads the field that opens with a quote, if it also closes with one.
func (s *splitter) quoted(open int) (string, bool) {
	end := open + 1
	for {
		n := strings.IndexByte(s.text[end:], '"')
		if n < 0 {
			s.unclosed, s.quote = true, open
			return "", false
		}
		end += n + 1
		if !strings.HasPrefix(s.text[end:], `"`) {
			break
		}
		end++
	}
	text, after := s.text[open+1:end-1], end
	if s.separator != ' ' {
		after = s.skipSpaces(end)
	}
	if !s.endsField(after) {
		if strings.Contains(text, "\n") && !s.unclosed {
			s.unclosed, s.quote = true, open
		}
		return "", false
	}
	s.at = after + 1
	return strings.ReplaceAll(text, `""`, `"`), true
}

func (s *splitter) skipSpaces(at int) int {
	for at < len(s.text) && s.text[at] == ' ' {
		at++
	}
	return at
}

func (s *splitter) endsField(at int) bool {
	return at == len(s.text) || s.text[at] == s.separator || s.text[at] == '\n'
}

// findSeparator picks the separator that cuts the start of a text most cleanly: into many rows,
// with many numbers and dates, and with few other separators left inside the cells.
func findSeparator(text string) byte {
	const sample = 1 << 15
	if quotedBesideCell.MatchString(text[:min(len(text), sample)]) && spacedRows(text) != nil {
		return ' '
	}
	best, bestScore := byte(','), 0
	for _, separator := range []byte(separators) {
		if strings.IndexByte(text[:min(len(text), sample)], separator) < 0 {
			continue
		}
		score := 0
		for _, r := range (&splitter{text: text, separator: separator}).rows(sample) {
			if len(r.fields) == 1 {
				continue
			}
			score += 2 + 2*r.count(func(f field) bool { return f.kind.isValue() })
			score -= r.count(func(f field) bool {
				return f.kind == textKind && text[f.at] != '"' && strings.ContainsAny(f.text, separators)
			})
		}
		if score > bestScore {
			best, bestScore = separator, score
		}
	}
	return best
}

// isOneColumnWithCommas recognizes a single column of numbers whose commas are not separators,
// such as 1250,5 above 980. Some line, if only the header, has to lack a comma, and the numbers
// before the commas must not count the lines.
func isOneColumnWithCommas(rows []row, text string) bool {
	var commas, plain, counting int
	previous := 0
	for i, r := range rows {
		line, _, _ := strings.Cut(text[r.fields[0].at:], "\n")
		switch {
		case !isNumber(strings.TrimSpace(line)) && len(r.fields) > 1:
			return false
		case len(r.fields) > 1:
			commas++
		case isNumeric(r.fields[0]) || (commas == 0 && i+1 < len(rows) && !rows[i+1].afterBlank):
			plain++
		}
		n, err := strconv.Atoi(r.fields[0].text)
		if err == nil && n == previous+1 {
			counting++
		}
		previous = n
	}
	return commas > 0 && plain > 0 && 2*counting < commas
}
