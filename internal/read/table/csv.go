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
	for _, separator := range separators {
		if len(text) > mostCells && strings.Count(text, "\n")+strings.Count(text, string(separator)) > mostCells {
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
	if !slices.ContainsFunc(g.rows, func(r row) bool { return r.size() > 1 }) {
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

	store *store
	kept  map[string]int32 // the store's fields by their texts, so that each is made out only once
}

// rows reads the rows that start before an offset.
func (s *splitter) rows(end int) []row {
	end = min(end, len(s.text))
	lines := strings.Count(s.text[:end], "\n") + 1
	marks := make([]mark, 0, lines+strings.Count(s.text[:end], string(s.separator)))
	s.store, s.kept = &store{text: s.text, marks: marks}, map[string]int32{}
	rows, next := make([]row, 0, lines), row{store: s.store}
	for s.at < end {
		marks = append(marks, s.cell())
		for s.at <= len(s.text) && s.text[s.at-1] != '\n' {
			marks = append(marks, s.cell())
		}
		s.store.marks, next.width = marks, int32(len(marks))-next.start
		blank, first := next.first() < 0, marks[next.start].at
		if !blank && s.separator == ' ' {
			next.width = int32(next.extent()) // spaces at the end of a line separate nothing
		}
		if !blank {
			rows = append(rows, next)
		} else if next.width == 1 && strings.HasPrefix(s.text[first:], `""`) {
			s.emptyCells = append(s.emptyCells, next.cell(0))
		}
		next = row{store: s.store, start: int32(len(marks)), setting: setting{afterBlank: blank, above: first}}
	}
	s.kept = nil
	return rows
}

// cell reads a cell and passes the separator or line end after it.
func (s *splitter) cell() mark {
	start := s.skipSpaces(s.at)
	if strings.HasPrefix(s.text[start:], `"`) {
		if text, ok := s.quoted(start); ok {
			return s.mark(text, start)
		}
	}
	end, text, separator := start, s.text, s.separator
	for end < len(text) && text[end] != separator && text[end] != '\n' {
		end++
	}
	s.at = end + 1
	return s.mark(s.text[start:end], start)
}

func (s *splitter) mark(text string, at int) mark {
	if _, isPlain := plainMark(text); isPlain {
		return mark{int32(at), int32(len(text))}
	}
	k, isKept := s.kept[text]
	if !isKept {
		k, text = int32(len(s.store.fields)), strings.Clone(text) // copies lie close together, and so are found sooner
		if int(k) == cap(s.store.fields) {
			s.store.fields = slices.Grow(s.store.fields, int(k)) // append would copy a long list far more often
		}
		s.kept[text], s.store.fields = k, append(s.store.fields, newField(text, at))
	}
	return mark{int32(at), ^k}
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
			if r.size() == 1 {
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
		line, _, _ := strings.Cut(text[r.cell(0).at:], "\n")
		switch {
		case !isNumber(strings.TrimSpace(line)) && r.size() > 1:
			return false
		case r.size() > 1:
			commas++
		case isNumeric(r.cell(0)) || (commas == 0 && i+1 < len(rows) && !rows[i+1].afterBlank):
			plain++
		}
		n, err := strconv.Atoi(r.cell(0).text)
		if err == nil && n == previous+1 {
			counting++
		}
		previous = n
	}
	return commas > 0 && plain > 0 && 2*counting < commas
}
