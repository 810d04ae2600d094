package charset

import (
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Fold is the form in which names are compared: without case, with single spaces, and with
// accents composed in one way.
func Fold(text string) string {
	if isASCII(text) {
		text = strings.ToLower(text)
	} else {
		text = cases.Fold().String(norm.NFKC.String(text))
	}
	if strings.TrimSpace(text) == text && !strings.Contains(text, "  ") && !strings.ContainsFunc(text, isOddSpace) {
		return text
	}
	return strings.Join(strings.Fields(text), " ")
}

func isOddSpace(r rune) bool { return (r < ' ' || r > '~') && unicode.IsSpace(r) }

// Plain replaces full-width digits, special spaces and dashes by their ASCII forms.
func Plain(text string) string {
	if isASCII(text) {
		return text
	}
	return strings.Map(func(r rune) rune {
		switch {
		case r == '−' || r == '–':
			return '-'
		case r == '’':
			return '\''
		case unicode.IsSpace(r):
			return ' '
		}
		return r
	}, width.Fold.String(text))
}

// Digits counts the ASCII digits with which a text begins.
func Digits(text string) int {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return n
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] > unicode.MaxASCII {
			return false
		}
	}
	return true
}
