package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// A vocabulary is what a reader expects of a table. It tells headers from data where looks do not.
type vocabulary struct {
	headers []string // as stems
	slots   []*slot
}

func (v *vocabulary) expect(names ...string) {
	for _, name := range names {
		v.headers = append(v.headers, stem(name))
	}
}

func (v *vocabulary) isMember(f field) bool {
	return slices.ContainsFunc(v.slots, func(s *slot) bool { return s.has(f) })
}

func (v *vocabulary) isHeaderWord(f field) bool {
	if f.kind != textKind {
		return false
	}
	_, isPeriod := periodWord(f.text)
	return isPeriod || slices.Contains(v.headers, stem(f.text))
}

// A survey looks over the rows of a grid for the place where the table starts.
type survey struct {
	vocabulary
	rows []row
}

// lookAhead is how many rows are enough to tell what a column holds, or to reach the header.
const lookAhead = 30

func (s *survey) isComment(r row) bool {
	lead := r.lead()
	return (strings.HasPrefix(lead.text, "```") || strings.HasPrefix(lead.text, "# ")) &&
		!s.isMember(lead) && r.count(s.isHeaderWord) == 0 && (r.count(isFilled) == 1 || r.count(isNumeric) == 0 && r.count(isFilled) <= 2)
}

// isNote recognizes a remark by its wording.
func (s *survey) isNote(r row) bool {
	lead := r.lead()
	if lead.kind != textKind || s.isMember(lead) || s.isHeaderWord(lead) {
		return false
	}
	opening, _, colon := strings.Cut(charset.Fold(lead.text), ":")
	if colon && slices.Contains([]string{"note", "notes", "source", "sources", "quelle", "exported"}, opening) {
		return true
	}
	return r.count(isFilled) == 1 && (strings.ContainsAny(lead.text[:1], "*#") || strings.HasPrefix(lead.text, "©") ||
		(r.afterBlank && (colon || strings.Count(lead.text, " ") >= 3)))
}

// blockStart is the first row of the run without empty rows that holds row i.
func (s *survey) blockStart(i int) int {
	for i > 0 && !s.rows[i].afterBlank {
		i--
	}
	return i
}

// fullestBlock finds the run of rows, between empty ones, that holds the most data.
func (s *survey) fullestBlock() (start, end int) {
	best := -1
	for last := len(s.rows) - 1; last >= 0; {
		first, score := s.blockStart(last), 0
		for _, r := range s.rows[first : last+1][:min(last+1-first, 100*lookAhead)] {
			if !s.isNote(r) {
				score += r.count(isFilled) + 2*r.count(func(f field) bool { return f.kind.isValue() || s.isMember(f) })
			}
		}
		if r := s.rows[first]; r.count(s.isHeaderWord) > 0 && isWordsOnly(r) && last > first {
			score *= 4
		}
		if score >= best {
			start, end, best = first, last+1, score
		}
		last = first - 1
	}
	return start, end
}

// top is the first row of the table, be it a header or data.
func (s *survey) top() int {
	start, end := s.fullestBlock()
	wide := 2*lo.CountBy(s.rows[start:end], func(r row) bool { return r.extent() > r.first()+1 }) >= end-start
	top := s.afterTitles(start, wide)
	// Empty rows may lie inside the table. Go up to its header, or to the header that this one repeats.
	for start > 0 {
		above := s.rows[start-1]
		start = s.blockStart(start - 1)
		next := s.afterTitles(start, wide)
		continues := !s.isHeader(top) && !s.isNote(above) &&
			(!wide || (above.count(isFilled) > 1 && 2*above.extent() > s.rows[top].extent()) || above.lead().kind.isValue() || s.isMember(above.lead()))
		if !continues && !sameTexts(s.rows[next], s.rows[top]) {
			break
		}
		top = next
	}
	return top
}

// afterTitles passes the lone cells above a table. Not all are titles: one may be the header of
// a column beside a blank corner, or the label of a row without values.
func (s *survey) afterTitles(i int, wide bool) int {
	for ; i+1 < len(s.rows) && s.rows[i].count(isFilled) == 1; i++ {
		r, below := s.rows[i], s.rows[i+1]
		isText := r.lead().kind == textKind && !s.isMember(r.lead())
		if !wide {
			if !isText || strings.Count(r.lead().text, " ") < 2 || !s.isHeader(i+1) || s.isHeaderWord(r.lead()) {
				break
			}
		} else if (!isText || r.first() > below.first()) && !s.isHeader(i+1) {
			break
		}
	}
	return i
}

// kindBelow is what a column mostly holds under row i.
func (s *survey) kindBelow(i, column int) kind {
	var kinds kindCounts
	for _, r := range s.rows[i+1 : min(i+1+lookAhead, len(s.rows))] {
		if r.count(isFilled) > 1 || r.lead().kind != textKind || s.rows[i].count(isFilled) == 1 {
			kinds[r.kindOf(column)]++
		}
	}
	return kinds.common()
}

func isWordsOnly(r row) bool {
	return r.count(func(f field) bool { return f.kind == textKind }) == r.count(isFilled)
}

// isMistyped recognizes a number with a slip in it, such as 1O0 or "ca. 12", which is no header.
func isMistyped(f field) bool {
	letters := len(filter([]rune(f.text), unicode.IsLetter))
	digits := len(filter([]rune(f.text), unicode.IsDigit))
	return digits > 0 && letters <= 2 && (isDigit(f.text[0]) || strings.ContainsAny(f.text, " <>~")) && !isQuarterName(f)
}

// isHeader reports whether row i differs from the rows below it as a header does.
func (s *survey) isHeader(i int) bool {
	r := s.rows[i]
	var unlike, alike int // among the cells above numbers or dates
	for j, f := range r.fields()[:min(r.size(), 10*lookAhead)] {
		switch below := s.kindBelow(i, j); {
		case f.kind == dateKind && below == dateKind:
			return false
		case below == textKind && s.isMember(f) && !s.isHeaderWord(f) && s.isMember(s.rows[i+1].cell(j)):
			return false
		case !below.isValue():
		case f.kind == dateKind, f.kind == textKind && (!isMistyped(f) || s.isMember(f)):
			unlike++
		case f.kind == numberKind:
			alike++
		}
	}
	switch {
	case unlike > 0:
		return !s.opensCount(i) || unlike > alike || r.count(s.isHeaderWord) > 0
	case alike == 0:
		return isWordsOnly(r) && r.count(s.isMember) == 0 && !isMistyped(r.lead())
	}
	return s.isHeaderOfNumbers(i)
}

// opensCount reports whether row i starts with the number before that of the next row.
func (s *survey) opensCount(i int) bool {
	n, ok := wholeNumber(s.rows[i].lead())
	next, nextOK := wholeNumber(s.rows[i+1].lead())
	return ok && nextOK && next == n+1
}

// isHeaderOfNumbers judges a row with numbers above numbers, such as years or numbered members.
// Its corner tells: that is blank, a known header, or the only label that is no member.
func (s *survey) isHeaderOfNumbers(i int) bool {
	r, below := s.rows[i], s.rows[i+1]
	numbers := filter(r.fields(), isNumeric)
	if len(distinct(numbers)) < len(numbers) {
		return false
	}
	if r.first() > below.first() {
		return len(numbers) > 1 || numbers[0].text == "0" // the name that pandas gives a lone column
	}
	corner := r.lead()
	if s.isHeaderWord(corner) {
		return charset.Fold(corner.text) != charset.Fold(below.lead().text)
	}
	return corner.kind == textKind && len(numbers) > 1 && !s.isMember(corner) && s.isMember(below.lead())
}

// header finds the row that names the columns, or -1, and the first row of data. Details of the
// export or the names of groups may lie above that row, and units below it.
func (s *survey) header(top int) (header, first int) {
	header, first = -1, top
	if s.isHeader(top) {
		header, first = top, top+1
	}
	widest, mostWords := headerWidth(s.rows[top]), s.rows[top].count(s.isHeaderWord)
	for i := top + 1; i < min(top+lookAhead, len(s.rows)-1); i++ {
		r := s.rows[i]
		if r.lead().kind.isValue() && s.kindBelow(i, r.first()) == r.lead().kind && r.first() == s.rows[i+1].first() {
			break // the data have begun
		}
		if header >= 0 && s.rows[header].count(looksLikePeriod) > 1 && r.count(isNumeric) > 1 && r.count(looksLikePeriod) == 0 {
			break // amounts under periods are data, even beside a known name
		}
		width, words := headerWidth(r), r.count(s.isHeaderWord)
		isBetter := words > mostWords || (width > widest && words == mostWords) ||
			(words > 0 && isWordsOnly(r) && header >= 0 && !isWordsOnly(s.rows[header]))
		isUnderYears := s.rows[i-1].count(isYearNumber) > 0 && r.count(isPartOfYear) > 1 && r.count(isNumeric) == 0
		switch {
		case (isBetter || isUnderYears) && s.isHeader(i):
			header, first = i, i+1
		case i == first && header >= 0 && s.isUnits(i):
			first++
		}
		widest, mostWords = max(widest, width), max(mostWords, words)
	}
	return header, first
}

// headerWidth counts the different names in a row, a blank corner among them.
func headerWidth(r row) int { return len(distinct(filter(r.fields(), isFilled))) + min(r.first(), 1) }

// isUnits recognizes a row of words under the header that cannot be data, since it has no label
// where the rows below have theirs.
func (s *survey) isUnits(i int) bool {
	r, below := s.rows[i], s.rows[i+1]
	if r.count(func(f field) bool { return f.kind.isValue() || s.isMember(f) }) > 0 {
		return false
	}
	if r.first() > below.first() || strings.ContainsAny(r.lead().text[:1], "([") {
		return below.count(isNumeric) > 0
	}
	_, isUnderPeriods := periodWord(s.rows[i-1].cell(r.first()).text) // where a dash is no missing value
	return below.count(isFilled) > 1 && s.kindBelow(i, below.first()).isValue() &&
		!strings.ContainsFunc(r.lead().text, unicode.IsDigit) && (r.lead().kind == textKind || isUnderPeriods && r.lead().text == "-")
}
