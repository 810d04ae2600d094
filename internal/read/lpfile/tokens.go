package lpfile

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	nameToken
	numberToken // also the words inf and infinity
	signToken
	atMost
	atLeast
	equals
	colon
	strayToken // no part of a linear program
)

// A token is a piece of a file in LP format.
type token struct {
	word
	kind      tokenKind
	opensLine bool
}

func (t token) end() int { return t.at + len(t.text) }

func (t token) compares() bool { return t.kind == atMost || t.kind == atLeast || t.kind == equals }

func (t token) is(word string) bool { return t.kind == nameToken && strings.EqualFold(t.text, word) }

// tokenAt reads the first token at or after an offset.
func tokenAt(text string, at int) token {
	t := token{opensLine: at == 0}
	for at < len(text) {
		r, size := utf8.DecodeRuneInString(text[at:])
		if r == '\\' {
			comment, _, _ := strings.Cut(text[at:], "\n")
			size = len(comment)
		} else if !unicode.IsSpace(r) {
			break
		}
		t.opensLine = t.opensLine || r == '\n'
		at += size
	}
	kind, size := classify(text[at:])
	t.kind, t.word = kind, word{text[at : at+size], at}
	if t.is("inf") || t.is("infinity") {
		t.kind = numberToken
	}
	return t
}

// classify gives the kind and the length of the token that opens a text.
func classify(text string) (tokenKind, int) {
	if text == "" {
		return endOfFile, 0
	}
	switch text[:min(2, len(text))] {
	case "<=", "=<":
		return atMost, 2
	case ">=", "=>":
		return atLeast, 2
	case "==":
		return equals, 2
	case "->":
		return strayToken, 2
	}
	switch text[0] {
	case '<':
		return atMost, 1
	case '>':
		return atLeast, 1
	case '=':
		return equals, 1
	case '+', '-':
		return signToken, 1
	case ':':
		return colon, 1
	}
	if size := numberLength(text); size > 0 {
		return numberToken, size
	}
	r, size := utf8.DecodeRuneInString(text)
	if r == '.' || !inName(r) {
		return strayToken, size
	}
	return nameToken, nameLength(text)
}

func skipDigits(text string, at int) int { return at + charset.Digits(text[at:]) }

// numberLength takes an "e" for an exponent only if digits follow it, so 4ex is 4 times ex.
func numberLength(text string) int {
	size := skipDigits(text, 0)
	if strings.HasPrefix(text[size:], ".") {
		size = skipDigits(text, size+1)
		if size == 1 {
			return 0
		}
	}
	if size == 0 || size == len(text) || (text[size] != 'e' && text[size] != 'E') {
		return size
	}
	exponent := size + 1
	if exponent < len(text) && (text[exponent] == '+' || text[exponent] == '-') {
		exponent++
	}
	if end := skipDigits(text, exponent); end > exponent {
		return end
	}
	return size
}

// inName keeps out the likes of "≤" and "−", which would else vanish into a name.
func inName(r rune) bool {
	if r < utf8.RuneSelf {
		return r > ' ' && !strings.ContainsRune("+-<>=:*^[]\\\x7f", r)
	}
	return !unicode.In(r, unicode.Z, unicode.C, unicode.Sm, unicode.Pd)
}

// nameLength takes in subscripts in square brackets that touch the name.
func nameLength(text string) int {
	size := 0
	for size < len(text) {
		r, n := utf8.DecodeRuneInString(text[size:])
		if r == '[' {
			n = 1 + strings.IndexAny(text[size:], "]^*\n")
			if n == 0 || text[size+n-1] != ']' {
				break
			}
		} else if !inName(r) {
			break
		}
		size += n
	}
	return size
}

// A section is a part of a file in LP format.
type section uint8

const (
	noSection section = iota
	minimizeSection
	maximizeSection
	rowSection
	boundSection
	integerSection
	binarySection
	foreignSection // no part of a linear program
	endSection
)

var sections = map[string]section{
	"min": minimizeSection, "minimize": minimizeSection, "minimise": minimizeSection, "minimum": minimizeSection,
	"max": maximizeSection, "maximize": maximizeSection, "maximise": maximizeSection, "maximum": maximizeSection,
	"subject to": rowSection, "such that": rowSection, "st": rowSection, "s.t.": rowSection, "st.": rowSection,
	"bound": boundSection, "bounds": boundSection,
	"gen": integerSection, "general": integerSection, "generals": integerSection, "integer": integerSection, "integers": integerSection,
	"bin": binarySection, "binary": binarySection, "binaries": binarySection,
	"semi": foreignSection, "semis": foreignSection, "semi-continuous": foreignSection, "sos": foreignSection,
	"lazy constraints": foreignSection, "user cuts": foreignSection, "general constraints": foreignSection,
	"end": endSection,
}

// keywordAt returns the section that the words from t on would open, and those words.
func keywordAt(text string, t token) (section, word) {
	if t.kind != nameToken || len(t.text) > len("binaries") {
		return noSection, word{}
	}
	first, second := strings.ToLower(t.text), tokenAt(text, t.end())
	phrase := first + " " + strings.ToLower(second.text)
	if second.text == "-" {
		second = tokenAt(text, second.end())
		phrase = first + "-" + strings.ToLower(second.text)
	}
	if s, ok := sections[phrase]; ok {
		return s, word{text[t.at:second.end()], t.at}
	}
	return sections[first], t.word
}
