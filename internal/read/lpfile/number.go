package lpfile

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

const (
	infinity     = 1e30 // a bound of this size is infinite to nearly every solver
	nearInfinity = 1e20 // from here on, solvers disagree
)

const decimalHint = "write numbers with a decimal point and no thousands separators"

// parseNumber reads a decimal number, perhaps with Fortran's exponent, or an infinity.
func parseNumber(text string) (float64, bool) {
	for i := range len(text) {
		switch text[i] {
		case 'd', 'D':
			text = text[:i] + "e" + text[i+1:]
		case 'x', 'X', '_':
			return 0, false
		}
	}
	v, err := strconv.ParseFloat(text, 64)
	return v, (err == nil || errors.Is(err, strconv.ErrRange)) && !math.IsNaN(v)
}

func (s *scanner) number(w word) float64 {
	v, ok := parseNumber(w.text)
	switch {
	case !ok && strings.Contains(w.text, ","):
		s.failAt(w.at, decimalHint, "%q is not a number", w.text)
	case !ok:
		s.failAt(w.at, "write numbers as 12, -0.5 or 1.5e3", "%q is not a number", w.text)
	}
	return v
}

// coefficient reads a number that has to be finite.
func (s *scanner) coefficient(w word) float64 {
	v := s.number(w)
	if math.IsInf(v, 0) {
		s.failAt(w.at, "only a bound or a right-hand side may be infinite", "the coefficient %s is infinite", w.text)
	}
	return v
}

// bound reads a number that stands for infinity if it is large.
func (s *scanner) bound(w word) float64 {
	v := s.number(w)
	if math.Abs(v) < nearInfinity {
		return v
	}
	if math.Abs(v) < infinity {
		s.warn("large", w.at, "%s is taken as infinite, like every bound or right-hand side of size 1e20 or more", w.text)
	}
	return math.Copysign(math.Inf(1), v)
}
