package lpfile

import (
	"math"
	"strings"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

type lpTerm struct {
	column int32
	value  float64
}

// readSigns multiplies any signs that come next.
func (r *lpReader) readSigns() (sign float64, isSigned bool) {
	for sign = 1; r.tok.kind == signToken; isSigned = true {
		if r.advance().text == "-" {
			sign = -sign
		}
	}
	return sign, isSigned
}

// atVariable reports whether a variable comes next. In mid-expression a keyword is one too, but
// an objective may be empty or end in a constant, so there the keywords that can follow it count.
func (r *lpReader) atVariable(inObjective bool) bool {
	if r.tok.kind != nameToken || r.atLabel() {
		return false
	}
	s, _ := r.keyword()
	return !inObjective || (s != rowSection && s != boundSection && s != endSection)
}

// readSum leaves a sum's terms in r.terms, and returns its constant.
//
//	sum = [term {sign term}]    term = {sign} (number [name] | name)
func (r *lpReader) readSum(inObjective bool) (constant float64) {
	for _, term := range r.terms {
		r.columns[term.column].place = 0
	}
	r.terms = r.terms[:0]
	for isFirst := true; ; isFirst = false {
		value, isSigned := r.readSigns()
		if !isFirst && !isSigned {
			r.checkSign()
			return constant
		}
		hasNumber := r.tok.kind == numberToken
		if hasNumber {
			value *= r.readSize(r.coefficient)
		}
		switch {
		case r.atVariable(inObjective && (hasNumber || !isSigned)):
			r.addTerm(r.advance(), value)
		case hasNumber:
			constant += value
		case isSigned:
			r.unexpected("a number or a variable")
		default:
			return 0
		}
	}
}

// checkSign refuses a further term that no sign joins to its sum.
func (r *lpReader) checkSign() {
	if !r.inSection() || r.atLabel() || (r.tok.kind != nameToken && r.tok.kind != numberToken) {
		return
	}
	term := r.tok.text
	if next := tokenAt(r.text, r.tok.end()); r.tok.kind == numberToken && next.kind == nameToken && !next.opensLine {
		term += " " + next.text
	}
	r.failAt(r.tok.at, "put + or - between terms, and start each section on a new line", "there is no sign between %q and %q", r.last.text, term)
}

// readSize reads a number without its sign. Names may start with "," and "/", which must not
// turn 1,5x into 1 times ",5x".
func (r *lpReader) readSize(parse func(word) float64) float64 {
	number := r.advance()
	if next := r.tok; next.at == number.end() && next.kind == nameToken && strings.IndexAny(next.text, ",/_'") == 0 && skipDigits(next.text, 1) > 1 {
		r.failAt(number.at, decimalHint, "%q is not a number", number.text+next.text)
	}
	return parse(number.word)
}

func (r *lpReader) addTerm(name token, value float64) {
	j := r.column(name.text)
	c := &r.columns[j]
	if c.place == 0 {
		r.terms = append(r.terms, lpTerm{column: j})
		c.place = len(r.terms)
	}
	sum := &r.terms[c.place-1].value
	*sum += value
	if math.IsInf(*sum, 0) {
		r.failAt(name.at, "only a bound or a right-hand side may be infinite", "the coefficients of %q add up to infinity", name.text)
	}
}

// A side is one comparison of a sum or a variable with a number.
type side struct {
	comparison token // as it reads with the number on the right
	stated
}

// atLeftSide reports whether a number and a comparison come next, as at the start of a range.
func (r *lpReader) atLeftSide() bool {
	t := r.pastSigns(r.tok)
	return t.kind == numberToken && tokenAt(r.text, t.end()).compares()
}

func (r *lpReader) pastSigns(t token) token {
	for t.kind == signToken {
		t = tokenAt(r.text, t.end())
	}
	return t
}

// readLeftSide starts a list of sides with the one on the left, if that is there.
func (r *lpReader) readLeftSide(isThere bool) []side {
	if !isThere {
		return nil
	}
	number := r.readBoundNumber()
	comparison := r.advance()
	if comparison.kind != equals {
		comparison.kind = atMost + atLeast - comparison.kind // the other of the two
	}
	return []side{{comparison, number}}
}

func (r *lpReader) readRightSide() side {
	if !r.tok.compares() {
		r.unexpected("<=, >= or =, and a number")
	}
	comparison := r.advance()
	return side{comparison, r.readBoundNumber()}
}

func (r *lpReader) readBoundNumber() stated {
	sign, _ := r.readSigns()
	at := r.tok.at
	switch {
	case r.tok.kind == nameToken && r.inSection() && !r.atLabel():
		r.variableOnTheRight(r.tok)
	case r.tok.kind != numberToken:
		r.unexpected("a number")
	}
	return stated{sign * r.readSize(r.bound), at}
}

func (r *lpReader) variableOnTheRight(t token) {
	r.failAt(t.at, "keep the variables on the left, and one number on the right", "%q is on the right of a comparison", t.text)
}

// apply sets the bounds that one side, or the two of a range, state.
func (r *lpReader) apply(sides []side, name string, lower, upper *stated) {
	if len(sides) == 2 {
		if a, b := sides[0].comparison, sides[1].comparison; a.kind == b.kind || a.kind == equals || b.kind == equals {
			r.failAt(b.at, "write a range as 2 <= x <= 4", "the comparisons %s and %s of %s do not point the same way", a.text, b.text, name)
		}
	}
	for _, l := range sides {
		if l.comparison.kind != atMost {
			*lower = l.stated
		}
		if l.comparison.kind != atLeast {
			*upper = l.stated
		}
		if math.IsInf(lower.value, 1) || math.IsInf(upper.value, -1) {
			r.failAt(l.at, infiniteHint, "%s cannot meet this infinite limit", name)
		}
	}
}

// atRange tells 2 <= 3 x <= 4 from a row of two numbers, which ends with its line.
func (r *lpReader) atRange() bool {
	if !r.atLeftSide() {
		return false
	}
	comparison := tokenAt(r.text, r.pastSigns(r.tok).end())
	first := r.pastSigns(tokenAt(r.text, comparison.end()))
	return first.kind != numberToken || !tokenAt(r.text, first.end()).opensLine
}

// row = [label] [number comparison] sum comparison number
func (r *lpReader) readRow() {
	label := r.label()
	if r.labels[label.text] {
		r.failAt(label.at, "give each row a name of its own", "the label %q is used twice", label.text)
	}
	name := "the row"
	if label.text != "" {
		r.labels[label.text], name = true, `the row "`+label.text+`"`
	}
	sides, constant := r.readComparedSum()
	for k := range sides {
		sides[k].value -= constant
	}
	lower, upper := stated{value: math.Inf(-1)}, stated{value: math.Inf(1)}
	r.apply(sides, name, &lower, &upper)
	for _, term := range r.terms {
		if term.value != 0 {
			r.lp.Matrix.Add(term.column, term.value)
		}
	}
	r.lp.Matrix.End()
	r.lp.Rows.Add(problem.Entry{Name: strings.Clone(label.text), Lower: lower.value, Upper: upper.value})
	r.checkRestOfLine()
}

func (r *lpReader) readComparedSum() (sides []side, constant float64) {
	sides = r.readLeftSide(r.atRange())
	first := r.pastSigns(r.tok)
	constant = r.readSum(false)
	switch {
	case math.IsInf(constant, 0):
		r.failAt(first.at, "only a bound or a right-hand side may be infinite", "the constants add up to infinity")
	case len(sides) > 0 && !r.tok.compares() && r.tok.kind != strayToken:
		r.variableOnTheRight(first)
	}
	return append(sides, r.readRightSide()), constant
}

// checkRestOfLine lets only a whole statement follow another on its line, so that the end of
// x >= 2 - y cannot become the start of the next row.
func (r *lpReader) checkRestOfLine() {
	if r.atLabel() {
		return
	}
	var culprit token
	for t := r.tok; !t.opensLine && t.kind != endOfFile; t = tokenAt(r.text, t.end()) {
		if t.compares() || t.is("free") || t.kind == strayToken {
			return
		}
		if culprit.kind != nameToken {
			culprit = t
		}
	}
	if culprit.kind != endOfFile {
		r.variableOnTheRight(culprit)
	}
}

// bound = name "free" | [number comparison] name [comparison number]
func (r *lpReader) readBound() {
	sides := r.readLeftSide(r.atLeftSide())
	if r.tok.kind != nameToken {
		r.unexpected("a bound as 0 <= x <= 4, x >= 1, x = 3 or x free")
	}
	name := r.advance()
	j := r.column(name.text)
	c := &r.columns[j]
	switch {
	case len(sides) == 0 && r.tok.is("free"):
		at := r.advance().at
		c.lower, c.upper = stated{math.Inf(-1), at}, stated{math.Inf(1), at}
	case len(sides) == 0 || r.tok.compares():
		sides = append(sides, r.readRightSide())
	}
	r.apply(sides, `"`+name.text+`"`, &c.lower, &c.upper)
	r.checkRestOfLine()
}
