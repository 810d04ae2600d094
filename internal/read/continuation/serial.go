package continuation

import (
	"slices"
	"strings"
	"unicode"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// Some tools add its place in the file to each name, as CPLEX does in make(3)#17. No two periods
// would then share a stem.

const digits = "0123456789"

// A serialForm splits a name into what it is called and a number, which is "" if it has none there.
type serialForm func(name string) (rest, number string)

func numberAtEnd(name string) (rest, number string) {
	rest = strings.TrimRight(name, digits)
	return strings.TrimRight(rest, "#_.~"), name[len(rest):]
}

func numberAfterHash(name string) (rest, number string) {
	if rest, number = numberAtEnd(name); !strings.HasSuffix(name, "#"+number) {
		return name, ""
	}
	return rest, number
}

func numberAtStart(name string) (rest, number string) {
	rest = strings.TrimLeftFunc(name, func(r rune) bool { return r == '_' || unicode.IsLetter(r) })
	n := charset.Digits(rest)
	if len(name)-len(rest) > 1 {
		return name, ""
	}
	return strings.TrimLeft(rest[n:], "#_.~"), rest[:n]
}

// withoutSerials cuts off a number that no two names share, if they stay distinct, and most keep another.
func withoutSerials(names []string) []string {
	for _, form := range []serialForm{numberAfterHash, numberAtEnd, numberAtStart} {
		if cut, ok := form.cut(names); ok {
			return cut
		}
	}
	return names
}

func (form serialForm) cut(names []string) (cut []string, ok bool) {
	cut = slices.Clone(names)
	rests, numbers, stillNumbered := map[string]bool{}, map[string]bool{}, 0
	for k, name := range names {
		rest, number := form(name)
		switch {
		case number == "":
			continue
		case rests[rest] || numbers[number]:
			return nil, false
		case strings.ContainsAny(rest, digits):
			stillNumbered++
		}
		cut[k], rests[rest], numbers[number] = rest, true, true
	}
	return cut, 2*stillNumbered > len(numbers)
}
