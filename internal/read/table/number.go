package table

import (
	"cmp"
	"iter"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// A numeral is a number taken apart, before it is known which mark is the decimal one.
type numeral struct {
	negative bool
	digits   string // with the marks between them
	exponent string // with its "e"
	infinite bool
	symbol   rune // a currency or a percent sign, if any
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// splitNumeral strips a sign, accountants' brackets and a symbol, in any order.
func splitNumeral(text string) (n numeral, ok bool) {
	isSymbol := func(r rune) bool { return r == '%' || unicode.Is(unicode.Sc, r) }
	signed := false
	for text = charset.Plain(text); text != ""; text = strings.TrimSpace(text) {
		first, head := utf8.DecodeRuneInString(text)
		last, tail := utf8.DecodeLastRuneInString(text)
		switch {
		case isDigit(text[0]) && isDigit(text[len(text)-1]):
			return n.withDigits(text), true
		case text == "∞" || strings.EqualFold(text, "inf") || strings.EqualFold(text, "infinity"):
			n.infinite = true
			return n, true
		case !signed && first == '(' && last == ')':
			text, signed, n.negative = text[1:len(text)-1], true, true
		case !signed && (first == '-' || first == '+'):
			text, signed, n.negative = text[1:], true, first == '-'
		case !signed && last == '-':
			text, signed, n.negative = text[:len(text)-1], true, true
		case n.symbol == 0 && isSymbol(first):
			text, n.symbol = text[head:], first
		case n.symbol == 0 && isSymbol(last):
			text, n.symbol = text[:len(text)-tail], last
		default:
			return n.withDigits(text), first == '.' || first == ',' || last == '.'
		}
	}
	return n, false
}

func (n numeral) withDigits(text string) numeral {
	n.digits = text
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		n.digits, n.exponent = text[:i], text[i:]
	}
	return n
}

// value reads the numeral with a decimal mark, which is '.' or ','.
func (n numeral) value(mark byte) (float64, bool) {
	switch {
	case n.infinite && n.negative:
		return math.Inf(-1), true
	case n.infinite:
		return math.Inf(1), true
	}
	whole, fraction, _ := strings.Cut(n.digits, string(mark))
	if !allDigits(whole) {
		whole = ungroup(whole)
	}
	if !allDigits(whole) || !allDigits(fraction) || strings.Contains(n.exponent, "_") {
		return 0, false
	}
	percent := n.symbol == '%'
	if percent && n.exponent == "" {
		n.exponent, percent = "e-2", false // one rounding, so that 7% is the same number as 0.07
	}
	v, err := strconv.ParseFloat(whole+"."+fraction+n.exponent, 64)
	if percent {
		v /= 100
	}
	if n.negative && v != 0 {
		v = -v
	}
	return v, err == nil
}

func allDigits(text string) bool { return charset.Digits(text) == len(text) }

// ungroup removes thousands separators, if they are all alike and in their places.
func ungroup(whole string) string {
	i := strings.IndexAny(whole, ",. '")
	if i < 1 || i > 3 || whole[0] == '0' {
		return whole
	}
	groups := strings.Split(whole, whole[i:i+1])
	for k, group := range groups[1:] {
		lakh := whole[i] == ',' && len(group) == 2 && k+2 < len(groups) // as in 12,34,567
		if len(group) != 3 && !lakh {
			return whole
		}
	}
	return strings.Join(groups, "")
}

// plainMark recognizes a number as programs write it, such as 12, -0,5 or 1.5e-07, and returns its
// decimal mark or 0. It is too short to overflow.
func plainMark(text string) (mark byte, isPlain bool) {
	const longest = 100
	rest := strings.TrimPrefix(text, "-")
	n := charset.Digits(rest)
	if rest = rest[n:]; n > 0 && rest != "" && (rest[0] == '.' || rest[0] == ',') {
		mark, n = rest[0], charset.Digits(rest[1:])
		rest = rest[1+n:]
	}
	if len(rest) == len("e-07") && (rest[0] == 'e' || rest[0] == 'E') && (rest[1] == '-' || rest[1] == '+') && allDigits(rest[2:]) {
		rest = ""
	}
	return mark, n > 0 && rest == "" && len(text) <= longest
}

// readNumber reads the text of a number with a decimal mark, and returns its symbol too.
func readNumber(text string, mark byte) (v float64, symbol rune, ok bool) {
	if own, isPlain := plainMark(text); !isPlain || own != 0 && own != mark {
		n, _ := splitNumeral(text)
		v, ok = n.value(mark)
		return v, n.symbol, ok
	}
	spelled := append(make([]byte, 0, 32), text...)
	if i := strings.IndexByte(text, ','); i >= 0 {
		spelled[i] = '.'
	}
	v, _ = strconv.ParseFloat(string(spelled), 64)
	return v + 0, 0, true // which turns -0 into 0
}

// anyNumber reads a text with a decimal point or, failing that, a decimal comma.
func anyNumber(text string) (float64, bool) {
	n, ok := splitNumeral(text)
	if !ok {
		return 0, false
	}
	if v, ok := n.value('.'); ok {
		return v, true
	}
	return n.value(',')
}

func isNumber(text string) bool {
	_, ok := plainMark(text)
	if !ok {
		_, ok = anyNumber(text)
	}
	return ok
}

// wholeNumber reads a count, which may be written 12, 12.0 or 1,200.
func wholeNumber(f field) (int, bool) {
	if !isNumeric(f) {
		return 0, false
	}
	v, _ := anyNumber(f.text)
	v = nominal(v)
	return int(v), v == math.Trunc(v) && math.Abs(v) < 1e15
}

// hasMark reports whether a number has a point or a comma whose meaning is yet to be found.
func hasMark(f field) bool { return isNumeric(f) && !f.stored && strings.ContainsAny(f.text, ".,") }

// nominal rounds a number that names something to the 15 digits that a spreadsheet shows, so that
// 0.1 + 0.2 names the same member as 0.3.
func nominal(v float64) float64 {
	if v != math.Trunc(v) {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 14, 64), 64)
	}
	return v
}

// witnesses finds the first field that needs a decimal point, the first that needs a comma, and the first with either mark.
func witnesses(fields iter.Seq[field]) (point, comma, marked field) {
	for f := range fields {
		own, isPlain := plainMark(f.text)
		if isPlain && (own == 0 || own == '.' && isFilled(point) || own == ',' && isFilled(comma)) || !hasMark(f) {
			continue
		}
		marked = cmp.Or(marked, f)
		n, _ := splitNumeral(f.text)
		if _, ok := n.value(','); !ok && !isFilled(point) {
			point = f
		}
		if _, ok := n.value('.'); !ok && !isFilled(comma) {
			comma = f
		}
	}
	return point, comma, marked
}

// decimalMark decides between point and comma for some fields. Where they leave it open, the
// numbers of other columns may decide it.
func (g *grid) decimalMark(fields iter.Seq[field], others []*Column) byte {
	point, comma, open := witnesses(fields)
	if isFilled(point) && isFilled(comma) {
		if point.at > comma.at {
			point, comma = comma, point
		}
		g.failAt(comma, "write all the numbers with the same decimal mark",
			"%q and %q %s have different decimal marks", comma.text, point.text, g.where(point))
	}
	if isFilled(open) && !isFilled(point) && !isFilled(comma) {
		for _, c := range others {
			p, q, _ := witnesses(cellsOf(c.rows, c.index))
			point, comma = cmp.Or(point, p), cmp.Or(comma, q)
		}
		if isFilled(point) == isFilled(comma) {
			if mark, ok := g.accountingMark(fields, open); ok {
				return mark
			}
			g.checkPlainlyDecimal(fields, open)
			return '.'
		}
	}
	if isFilled(comma) {
		return ','
	}
	return '.'
}

// accountingMark is the decimal mark of fields in an accounting format, which pads them, if the mark in an
// example is known to group thousands. A spreadsheet that has a decimal comma separates by semicolons, and
// the format gives all numbers equally many decimals.
func (g *grid) accountingMark(fields iter.Seq[field], example field) (mark byte, ok bool) {
	hasNone := holds(fields, isDash) && holds(fields, func(f field) bool { return isNumeric(f) && !hasMark(f) })
	if strings.Contains(example.text, ",") {
		return '.', example.padded && (g.pointUsual || hasNone)
	}
	return ',', example.padded && !g.pointUsual && hasNone
}

// checkPlainlyDecimal judges fields in which every mark is followed by three digits. Between commas
// 1.125 is an ordinary number, but 1.250 beside 980 is not how anyone writes decimals.
func (g *grid) checkPlainlyDecimal(fields iter.Seq[field], example field) {
	has := func(is func(string) bool) bool {
		return holds(fields, func(f field) bool { return is(f.text) })
	}
	padded := has(func(s string) bool { return strings.Contains(s, ".") && strings.HasSuffix(s, "0") })
	hundreds := has(func(s string) bool { return len(s) == 3 && allDigits(s) })
	if g.pointUsual && (!padded || !hundreds) && !has(func(s string) bool { return strings.Contains(s, ",") }) {
		return
	}
	hint := "save the numbers without thousands separators or, if these are decimals, give one of them a fourth decimal place"
	if g.sheet != "" {
		hint = "the cell holds a text; convert it to a number"
	}
	n, _ := splitNumeral(example.text)
	withPoint, _ := n.value('.')
	withComma, _ := n.value(',')
	g.failAt(example, hint,
		"%q could be %g or %g: nothing shows whether its mark is a decimal one or a thousands separator", example.text, withPoint, withComma)
}

func numberHint(f field) string {
	switch {
	case isErrorMark(f):
		return "mend the formula that gives this error, or put a number there"
	case f.kind == dateKind:
		return "if a spreadsheet has turned a number into this date, format the cell as a number and type it again"
	}
	return "put a number there, without a unit or a remark"
}

// numbers reads so many fields, which share one way of writing numbers. None of them is empty.
func (g *grid) numbers(fields iter.Seq[field], count int, others []*Column) []float64 {
	if dash, found := find(fields, func(f field) bool { return !isNumeric(f) }); found {
		if f, found := find(fields, func(f field) bool { return !isNumeric(f) && !isDash(f) }); found {
			g.failAt(f, numberHint(f), "%q is not a number", f.text)
		}
		g.warnAt(dash, "%q is taken as 0, for which an accounting format shows it", dash.text)
	}
	mark := g.decimalMark(fields, others)
	values := make([]float64, 0, count)
	var model field // the first number that is not 0, or the last with a symbol
	var unit rune
	for f := range fields {
		if f.stored || !isNumeric(f) {
			v, _ := strconv.ParseFloat(f.text, 64) // 0 for a dash
			values = append(values, v)
			continue
		}
		v, symbol, ok := readNumber(f.text, mark)
		if !ok {
			g.failAt(f, "write all the numbers in the same way", "%q is not a number with the decimal mark %q", f.text, mark)
		}
		values = append(values, v)
		if v == 0 || math.IsInf(v, 0) {
			continue
		}
		if isFilled(model) && symbol != unit && (symbol == '%' || unit == '%' || (symbol != 0 && unit != 0)) {
			g.failAt(f, "write all the numbers in one unit", "%q and %q %s are in different units", f.text, model.text, g.where(model))
		}
		if !isFilled(model) || symbol != 0 {
			model, unit = f, symbol
		}
	}
	return values
}
