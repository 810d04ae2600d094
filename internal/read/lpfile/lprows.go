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
func (r *lpReader) readSum(inObjective bool) (constant float64, err error) {
	for _, term := range r.terms {
		r.columns[term.column].place = 0
	}
	r.terms = r.terms[:0]
	for isFirst := true; ; isFirst = false {
		value, isSigned := r.readSigns()
		if !isFirst && !isSigned {
			return constant, r.checkSign()
		}
		hasNumber := r.tok.kind == numberToken
		if hasNumber {
			size, err := r.readSize(r.coefficient)
			if err != nil {
				return 0, err
			}
			value *= size
		}
		switch {
		case r.atVariable(inObjective && (hasNumber || !isSigned)):
			if err := r.addTerm(r.advance(), value); err != nil {
				return 0, err
			}
		case hasNumber:
			constant += value
		case isSigned:
			return 0, r.unexpected("a number or a variable")
		default:
			return 0, nil
		}
	}
}

// checkSign refuses a further term that no sign joins to its sum.
func (r *lpReader) checkSign() error {
	if !r.inSection() || r.atLabel() || (r.tok.kind != nameToken && r.tok.kind != numberToken) {
		return nil
	}
	term := r.tok.text
	if next := tokenAt(r.text, r.tok.end()); r.tok.kind == numberToken && next.kind == nameToken && !next.opensLine {
		term += " " + next.text
	}
	return r.errorAt(r.tok.at, "put + or - between terms, and start each section on a new line", "there is no sign between %q and %q", r.last.text, term)
}

// readSize reads a number without its sign. Names may start with "," and "/", which must not
// turn 1,5x into 1 times ",5x".
func (r *lpReader) readSize(parse func(word) (float64, error)) (float64, error) {
	number := r.advance()
	if next := r.tok; next.at == number.end() && next.kind == nameToken && strings.IndexAny(next.text, ",/_'") == 0 && skipDigits(next.text, 1) > 1 {
		return 0, r.errorAt(number.at, decimalHint, "%q is not a number", number.text+next.text)
	}
	return parse(number.word)
}

func (r *lpReader) addTerm(name token, value float64) error {
	j := r.column(name.text)
	c := &r.columns[j]
	if c.place == 0 {
		r.terms = append(r.terms, lpTerm{column: j})
		c.place = len(r.terms)
	}
	sum := &r.terms[c.place-1].value
	if *sum += value; math.IsInf(*sum, 0) {
		return r.errorAt(name.at, "only a bound or a right-hand side may be infinite", "the coefficients of %q add up to infinity", name.text)
	}
	return nil
}

// A limit is one comparison of a sum or a variable with a number.
type limit struct {
	comparison token // as it reads with the number on the right
	stated
}

// atLeftLimit reports whether a number and a comparison come next, as at the start of a range.
func (r *lpReader) atLeftLimit() bool {
	t := r.pastSigns(r.tok)
	return t.kind == numberToken && tokenAt(r.text, t.end()).compares()
}

func (r *lpReader) pastSigns(t token) token {
	for t.kind == signToken {
		t = tokenAt(r.text, t.end())
	}
	return t
}

func (r *lpReader) readLeftLimit() (limit, error) {
	number, err := r.readBoundNumber()
	comparison := r.advance()
	switch comparison.kind {
	case atMost:
		comparison.kind = atLeast
	case atLeast:
		comparison.kind = atMost
	default:
	}
	return limit{comparison, number}, err
}

func (r *lpReader) readRightLimit() (limit, error) {
	if !r.tok.compares() {
		return limit{}, r.unexpected("<=, >= or =, and a number")
	}
	comparison := r.advance()
	number, err := r.readBoundNumber()
	return limit{comparison, number}, err
}

func (r *lpReader) readBoundNumber() (stated, error) {
	sign, _ := r.readSigns()
	switch at := r.tok.at; {
	case r.tok.kind == numberToken:
		size, err := r.readSize(r.bound)
		return stated{sign * size, at}, err
	case r.tok.kind == nameToken && r.inSection() && !r.atLabel():
		return stated{}, r.variableOnTheRight(r.tok)
	default:
		return stated{}, r.unexpected("a number")
	}
}

func (r *lpReader) variableOnTheRight(t token) error {
	return r.errorAt(t.at, "keep the variables on the left, and one number on the right", "%q is on the right of a comparison", t.text)
}

// apply sets the bounds that one limit, or the two of a range, state.
func (r *lpReader) apply(limits []limit, name string, lower, upper *stated) error {
	if len(limits) == 2 {
		if a, b := limits[0].comparison, limits[1].comparison; a.kind == b.kind || a.kind == equals || b.kind == equals {
			return r.errorAt(b.at, "write a range as 2 <= x <= 4", "the comparisons %s and %s of %s do not point the same way", a.text, b.text, name)
		}
	}
	for _, l := range limits {
		if l.comparison.kind != atMost {
			*lower = l.stated
		}
		if l.comparison.kind != atLeast {
			*upper = l.stated
		}
		if math.IsInf(lower.value, 1) || math.IsInf(upper.value, -1) {
			return r.errorAt(l.at, infiniteHint, "%s cannot meet this infinite limit", name)
		}
	}
	return nil
}

// atRange tells 2 <= 3 x <= 4 from a row of two numbers, which ends with its line.
func (r *lpReader) atRange() bool {
	if !r.atLeftLimit() {
		return false
	}
	comparison := tokenAt(r.text, r.pastSigns(r.tok).end())
	first := r.pastSigns(tokenAt(r.text, comparison.end()))
	return first.kind != numberToken || !tokenAt(r.text, first.end()).opensLine
}

// row = [label] [number comparison] sum comparison number
func (r *lpReader) readRow() error {
	label := r.label()
	if r.labels[label.text] {
		return r.errorAt(label.at, "give each row a name of its own", "the label %q is used twice", label.text)
	}
	name := "the row"
	if label.text != "" {
		r.labels[label.text], name = true, `the row "`+label.text+`"`
	}
	limits, constant, err := r.readComparedSum()
	if err != nil {
		return err
	}
	for k := range limits {
		limits[k].value -= constant
	}
	lower, upper := stated{value: math.Inf(-1)}, stated{value: math.Inf(1)}
	if err := r.apply(limits, name, &lower, &upper); err != nil {
		return err
	}
	for _, term := range r.terms {
		if term.value != 0 {
			r.lp.Matrix.Add(term.column, term.value)
		}
	}
	r.lp.Matrix.End()
	r.lp.Rows.Add(problem.Entry{Name: strings.Clone(label.text), Lower: lower.value, Upper: upper.value})
	return r.checkRestOfLine()
}

func (r *lpReader) readComparedSum() (limits []limit, constant float64, err error) {
	if r.atRange() {
		left, err := r.readLeftLimit()
		if err != nil {
			return nil, 0, err
		}
		limits = append(limits, left)
	}
	first := r.pastSigns(r.tok)
	if constant, err = r.readSum(false); err != nil {
		return nil, 0, err
	}
	switch {
	case math.IsInf(constant, 0):
		return nil, 0, r.errorAt(first.at, "only a bound or a right-hand side may be infinite", "the constants add up to infinity")
	case len(limits) > 0 && !r.tok.compares() && r.tok.kind != strayToken:
		return nil, 0, r.variableOnTheRight(first)
	}
	right, err := r.readRightLimit()
	return append(limits, right), constant, err
}

// checkRestOfLine lets only a whole statement follow another on its line, so that the end of
// x >= 2 - y cannot become the start of the next row.
func (r *lpReader) checkRestOfLine() error {
	if r.atLabel() {
		return nil
	}
	var culprit token
	for t := r.tok; !t.opensLine && t.kind != endOfFile; t = tokenAt(r.text, t.end()) {
		if t.compares() || t.is("free") || t.kind == strayToken {
			return nil
		}
		if culprit.kind != nameToken {
			culprit = t
		}
	}
	if culprit.kind == endOfFile {
		return nil
	}
	return r.variableOnTheRight(culprit)
}

// bound = name "free" | [number comparison] name [comparison number]
func (r *lpReader) readBound() error {
	var limits []limit
	if r.atLeftLimit() {
		left, err := r.readLeftLimit()
		if err != nil {
			return err
		}
		limits = append(limits, left)
	}
	if r.tok.kind != nameToken {
		return r.unexpected("a bound as 0 <= x <= 4, x >= 1, x = 3 or x free")
	}
	name := r.advance()
	j := r.column(name.text)
	c := &r.columns[j]
	switch {
	case len(limits) == 0 && r.tok.is("free"):
		at := r.advance().at
		c.lower, c.upper = stated{math.Inf(-1), at}, stated{math.Inf(1), at}
	case len(limits) == 0 || r.tok.compares():
		right, err := r.readRightLimit()
		if err != nil {
			return err
		}
		limits = append(limits, right)
	}
	if err := r.apply(limits, `"`+name.text+`"`, &c.lower, &c.upper); err != nil {
		return err
	}
	return r.checkRestOfLine()
}
