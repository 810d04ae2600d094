package sweep

import (
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/report"
)

// An Axis is a name with the values that it takes in turn.
type Axis struct {
	Name   string
	Values []Value
}

// A Value is what a name is set to.
type Value struct {
	Source string      // as solve's --set takes it
	Shown  report.Atom // as results give it
}

const decimal = `[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d{1,3})?`

var (
	numberPattern   = regexp.MustCompile(`^` + decimal + `$`)
	rangePattern    = regexp.MustCompile(`^(` + decimal + `)\s*\.\.\s*(` + decimal + `)(?:\s*:\s*(` + decimal + `))?$`)
	nearlyRange     = regexp.MustCompile(`^[-+.\d][^\[(]*(\.\.|:.*:)|^\.\.`)
	thousandPattern = regexp.MustCompile(`^0\d\d(\.\d+)?$`)
)

// ParseAxis reads a list of values and ranges, such as "0,1..2:0.5,10".
func ParseAxis(name, list string) (Axis, error) {
	axis := Axis{Name: name}
	for k, item := range splitList(list) {
		var mistake *diag.Error
		switch ends := rangePattern.FindStringSubmatch(item); {
		case item == "":
			mistake = &diag.Error{Msg: "a value is missing", Hint: "write the values with commas between them and no spaces, as in 1,2,5"}
		case ends != nil && !strings.Contains(item, "..."): // 0...5 could end at 5 or at .5
			mistake = axis.addRange(ends[1], ends[2], cmp.Or(ends[3], "1"))
		case nearlyRange.MatchString(item):
			mistake = &diag.Error{Msg: "cannot read the range " + item, Hint: "write FIRST..LAST:STEP, as in 0..1:0.25"}
		case k > 0 && thousandPattern.MatchString(item):
			mistake = &diag.Error{Msg: item + " looks like the end of a number", Hint: "commas part the values, so write a thousand as 1000"}
		default:
			axis.Values = append(axis.Values, valueOf(item))
		}
		if mistake != nil {
			mistake.Msg = fmt.Sprintf("--set %s=%s: %s", name, list, mistake.Msg)
			return Axis{}, mistake
		}
	}
	return axis, nil
}

// splitList cuts a text at the commas outside brackets and quotes.
func splitList(list string) []string {
	var items []string
	var quote rune
	start, depth, previous := 0, 0, ','
	for at, r := range list {
		switch {
		case r == quote:
			quote = 0
		case quote != 0:
		case (r == '"' || r == '\'') && strings.ContainsRune(",[(:", previous):
			quote = r
		case r == '[' || r == '(':
			depth++
		case r == ']' || r == ')':
			depth = max(0, depth-1)
		case r == ',' && depth == 0:
			items, start = append(items, strings.TrimSpace(list[start:at])), at+1
		}
		if r != ' ' {
			previous = r
		}
	}
	return append(items, strings.TrimSpace(list[start:]))
}

// addRange counts in exact fractions, so that each value is the one that its decimals would give.
func (a *Axis) addRange(firstText, lastText, stepText string) *diag.Error {
	first, last, step := exact(firstText), exact(lastText), exact(stepText)
	if first == nil || last == nil || step == nil {
		return &diag.Error{Msg: "the range has too large a number", Hint: "keep to sizes below 1e308"}
	}
	if step.Sign() == 0 {
		return &diag.Error{Msg: "a range cannot go by 0", Hint: "give a step above or below 0"}
	}
	steps := new(big.Rat).Sub(last, first)
	steps.Quo(steps, step)
	switch {
	case steps.Sign() < 0:
		return &diag.Error{Msg: fmt.Sprintf("steps of %s lead away from %s", stepText, lastText), Hint: "swap the ends, or give a step of the other sign, as in 5..1:-1"}
	case steps.Sign() > 0 && steps.Cmp(big.NewRat(1, 1)) < 0:
		return &diag.Error{Msg: fmt.Sprintf("the first step of %s passes %s", stepText, lastText), Hint: "give a smaller step, as in 0.5..0.9:0.1"}
	case steps.Cmp(big.NewRat(int64(MostCombinations-len(a.Values)), 1)) >= 0:
		return &diag.Error{Msg: fmt.Sprintf("that is more than %d values", MostCombinations), Hint: "take larger steps"}
	}
	for range new(big.Int).Quo(steps.Num(), steps.Denom()).Int64() + 1 {
		number, _ := first.Float64()
		a.Values = append(a.Values, numberValue(number))
		first.Add(first, step)
	}
	return nil
}

// exact reads a decimal. It returns nil for one that is too large for a float.
func exact(text string) *big.Rat {
	if _, err := strconv.ParseFloat(text, 64); err != nil {
		return nil
	}
	number, _ := new(big.Rat).SetString(text)
	return number
}

func numberValue(number float64) Value {
	return Value{strconv.FormatFloat(number, 'g', -1, 64), report.Atom{Number: number}}
}

// valueOf reads a number, a text in quotes or without, or what only the model's compiler can read.
func valueOf(item string) Value {
	if number, err := strconv.ParseFloat(item, 64); err == nil && numberPattern.MatchString(item) {
		return numberValue(number)
	}
	value := Value{item, report.Atom{Text: item, IsText: true}}
	switch opening := item[:1]; {
	case (opening == `"` || opening == "'") && len(item) > 1 && strings.HasSuffix(item, opening):
		value.Shown.Text = item[1 : len(item)-1]
	case strings.IndexFunc(item, unicode.IsLetter) == 0 || strings.ContainsAny(opening, "0123456789+-.[("):
	case strings.Contains(item, `"`):
		value.Source = "'" + item + "'"
	default:
		value.Source = `"` + item + `"`
	}
	return value
}
