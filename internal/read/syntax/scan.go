package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

type tokenKind uint8

const (
	endToken    tokenKind = iota
	nameToken             // also a keyword that is not reserved
	symbolToken           // punctuation or a reserved word
	numberToken
	stringToken
	badToken // text says what is wrong
)

type token struct {
	Pos
	end    Pos // just after it
	kind   tokenKind
	text   string // a symbol's usual spelling; a string's contents
	number float64
	hint   string // for a badToken
}

func (t token) String() string {
	switch t.kind {
	case endToken:
		return "the end of the file"
	case stringToken:
		return fmt.Sprintf("the text %q", t.text)
	default:
		return `"` + t.text + `"`
	}
}

func isReserved(word string) bool {
	switch word {
	case "t", "if", "then", "else", "and", "or", "not", "in", "mod", "div", "by", "union", "diff", "sum", "prod", "inf":
		return true
	}
	return false
}

// scan splits the lines into tokens. The last is an endToken, or a badToken where scanning stopped.
func scan(lines []string) []token {
	var tokens []token
	end := Pos{1, 1}
	for i, rest := range lines {
		for col := 1; rest != "" && rest[0] != '#'; {
			r, size := utf8.DecodeRuneInString(rest)
			if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
				rest, col = rest[size:], col+1
				continue
			}
			tok, size := scanToken(rest)
			end = Pos{i + 1, col + utf8.RuneCountInString(rest[:size])}
			tok.Pos, tok.end = Pos{i + 1, col}, end
			tokens = append(tokens, tok)
			if tok.kind == badToken {
				return tokens
			}
			rest, col = rest[size:], end.Col
		}
	}
	return append(tokens, token{Pos: end, end: end})
}

// scanToken reads the token at the start of text, and says how many bytes it takes.
func scanToken(text string) (token, int) {
	r, size := utf8.DecodeRuneInString(text)
	switch {
	case r == utf8.RuneError && size == 1:
		return notUTF8(), 0
	case strings.HasPrefix(text, "s.t.") && !strings.HasPrefix(text, "s.t.."):
		return token{kind: symbolToken, text: "s.t."}, len("s.t.")
	case unicode.IsLetter(r) || r == '_':
		word := text[:len(text)-len(strings.TrimLeftFunc(text, continuesName))]
		if isReserved(word) {
			return token{kind: symbolToken, text: word}, len(word)
		}
		return token{kind: nameToken, text: word}, len(word)
	case charset.Digits(text) > 0 || r == '.' && charset.Digits(text[1:]) > 0:
		return scanNumber(text)
	case closingQuotes(r) != "":
		return scanString(text[size:], closingQuotes(r), size)
	}
	return scanSymbol(text)
}

func continuesName(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) || r == '\u200c' || r == '\u200d'
}

func scanNumber(text string) (token, int) {
	n := charset.Digits(text)
	if strings.HasPrefix(text[n:], ".") && !strings.HasPrefix(text[n:], "..") {
		n += 1 + charset.Digits(text[n+1:])
	}
	if exponent := n + 1; exponent < len(text) && (text[n] == 'e' || text[n] == 'E') {
		for _, sign := range []string{"+", "-", "−"} {
			if strings.HasPrefix(text[n+1:], sign) {
				exponent += len(sign)
			}
		}
		if more := charset.Digits(text[exponent:]); more > 0 {
			n = exponent + more
		}
	}
	value, err := strconv.ParseFloat(strings.Replace(text[:n], "−", "-", 1), 64)
	if err != nil {
		return bad("the number "+text[:n]+" is too large", "write inf for a bound that is not there"), 0
	}
	return token{kind: numberToken, text: text[:n], number: value}, n
}

// closingQuotes lists what may end a string that r begins. Word processors curl quotes either way.
func closingQuotes(r rune) string {
	switch r {
	case '"', '\'':
		return string(r)
	case '“', '”', '„':
		return `”“"`
	case '‘', '’', '‚':
		return `’‘'`
	}
	return ""
}

func scanString(text, closers string, opened int) (token, int) {
	n := strings.IndexAny(text, closers)
	switch {
	case n < 0:
		return bad("this text has no closing quote", "close it on the same line, with the kind of quote that opens it"), 0
	case !utf8.ValidString(text[:n]):
		return notUTF8(), 0
	}
	_, closed := utf8.DecodeRuneInString(text[n:])
	return token{kind: stringToken, text: text[:n]}, opened + n + closed
}

func scanSymbol(text string) (token, int) {
	symbol := func(spelling string, size int) (token, int) { return token{kind: symbolToken, text: spelling}, size }
	switch pair := text[:min(2, len(text))]; pair {
	case ":=", "<=", ">=", "<>", "..":
		return symbol(pair, 2)
	case "==":
		return symbol("=", 2)
	case "!=":
		return symbol("<>", 2)
	case "**":
		return symbol("^", 2)
	case "=<", "=>":
		return bad(fmt.Sprintf("%q is not an operator", pair), fmt.Sprintf(`write "%c="`, pair[1])), 0
	case "//", "/*":
		return bad(fmt.Sprintf("%q is not an operator", pair), `a comment begins with "#", and whole division is "div"`), 0
	}
	r, size := utf8.DecodeRuneInString(text)
	switch r {
	case '+', '-', '*', '/', '^', '=', '<', '>', '(', ')', '[', ']', '{', '}', ',', ':', ';', '~':
		return symbol(text[:1], 1)
	case '−', '–', '‐', '‑':
		return symbol("-", size)
	case '×', '·', '⋅':
		return symbol("*", size)
	case '≤':
		return symbol("<=", size)
	case '≥':
		return symbol(">=", size)
	case '≠':
		return symbol("<>", size)
	}
	return bad(fmt.Sprintf("unexpected character %q", r), strayHint(r)), 0
}

func strayHint(r rune) string {
	switch {
	case r == '%':
		return `write 5% as 0.05, and a remainder with "mod"`
	case r == '&' || r == '|' || r == '!':
		return `write "and", "or" and "not" as words`
	case r == '.' || r == '…':
		return "a range has two dots, as in 1..5"
	case r == '²' || r == '³':
		return `write a power with "^"`
	case unicode.Is(unicode.Sc, r):
		return "write amounts as plain numbers"
	case unicode.IsControl(r):
		return "a model is a plain text file"
	case r > unicode.MaxASCII:
		return "retype it with a plain character"
	}
	return "remove it, or put it in quotes"
}

func bad(problem, hint string) token { return token{kind: badToken, text: problem, hint: hint} }

func notUTF8() token { return bad("this is not UTF-8 text", "save the file again as UTF-8") }
