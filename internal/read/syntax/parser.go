package syntax

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// Parse reads a model. Its error is a *diag.Error for the first mistake.
func Parse(name string, text []byte) (*File, error) {
	p := newParser(name, text)
	for p.peek().kind != endToken {
		if !p.accept(";") {
			p.file.Statements = append(p.file.Statements, p.statement())
		}
	}
	if p.err != nil {
		return nil, p.err
	}
	return p.file, nil
}

// ParseExpr reads a single expression or list, such as a value from the command line.
func ParseExpr(text string) (Expr, error) {
	p := newParser("", []byte(text))
	e := p.value(p.expr)
	if p.peek().kind != endToken {
		p.unexpected("the end", "")
	}
	if p.err != nil {
		return nil, p.err
	}
	return e, nil
}

// A parser keeps its first error and from then on sees only the end of the file, so that the
// grammar's functions need not check for errors.
type parser struct {
	file   *File
	tokens []token
	at     int
	err    *diag.Error

	depth     int // of nested expressions
	operators int // in the current statement
}

func newParser(name string, text []byte) *parser {
	lines := splitLines(text)
	return &parser{file: &File{Name: name, lines: lines}, tokens: scan(lines)}
}

func (p *parser) fail(at Pos, hint, format string, args ...any) {
	if p.err == nil {
		p.err = p.file.Errorf(at, format, args...)
		p.err.Hint = hint
	}
}

func (p *parser) peek() token {
	tok := p.ahead(0)
	if tok.kind == badToken {
		p.fail(tok.Pos, tok.hint, "%s", tok.text)
		return token{}
	}
	return tok
}

func (p *parser) ahead(n int) token {
	if p.err != nil {
		return token{}
	}
	return p.tokens[min(p.at+n, len(p.tokens)-1)]
}

func (p *parser) next() token {
	tok := p.peek()
	if tok.kind != endToken {
		p.at++
	}
	return tok
}

// is reports whether the token is one of these symbols or keywords.
func (t token) is(texts ...string) bool {
	return (t.kind == symbolToken || t.kind == nameToken) && slices.Contains(texts, t.text)
}

func (p *parser) accept(texts ...string) bool {
	found := p.peek().is(texts...)
	if found {
		p.at++
	}
	return found
}

func (p *parser) expect(text, hint string) {
	if !p.accept(text) {
		p.unexpected(`"`+text+`"`, hint)
	}
}

func (p *parser) unexpected(wanted, hint string) {
	tok := p.peek()
	if p.err != nil {
		return
	}
	if likely := p.likelyCause(); likely != "" {
		hint = likely
	}
	p.fail(tok.Pos, hint, "expected %s but found %s", wanted, tok)
}

// likelyCause recognizes slips that show only one token later.
func (p *parser) likelyCause() string {
	if p.at == 0 {
		return ""
	}
	last, tok := p.tokens[p.at-1], p.peek()
	touching := last.end == tok.Pos
	switch {
	case last.kind == stringToken && touching && tok.kind != symbolToken:
		return "a closing quote may be missing earlier on this line"
	case last.kind != numberToken:
	case touching && (tok.kind == nameToken || tok.is("(", "t")):
		return `write "*" to multiply`
	case tok.kind == numberToken, touching && tok.is(",") && p.ahead(1).kind == numberToken:
		return "write a number with a decimal point and no separators, as in 1250.5; put commas between the entries of a list"
	}
	return ""
}

// commaList reads items until a closing symbol, which it leaves. The last item may have a comma too.
func (p *parser) commaList(item func(), closers ...string) {
	for p.err == nil && !p.peek().is(closers...) {
		item()
		if !p.accept(",") {
			return
		}
	}
}

func (p *parser) closing(symbol string, opener token) {
	if !p.accept(symbol) {
		p.unexpected(`"`+symbol+`"`, "the "+opener.String()+" at "+p.file.Errorf(opener.Pos, "").Pos.String()+" is still open")
	}
}
