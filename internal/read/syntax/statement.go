package syntax

import (
	"cmp"
	"slices"
	"strings"
)

func statementKeywords() []string {
	return []string{"discount", "set", "param", "var", "let", "minimize", "maximize", "subject", "s.t.", "state", "action", "random", "next"}
}

// statement = "discount" expr ";" | keyword name [domain] body ";"
func (p *parser) statement() *Statement {
	p.operators = 0
	keyword := p.peek()
	if !p.accept(statementKeywords()...) {
		p.unexpected("a statement", cmp.Or(Suggest(keyword.text, statementKeywords()),
			`a statement begins with a keyword, such as "param", "var" or "subject to"`))
	}
	s := &Statement{Pos: keyword.Pos, Kind: Kind(keyword.text)}
	if keyword.is("subject") {
		p.expect("to", "")
	}
	if keyword.is("subject", "s.t.") {
		s.Kind = Constraint
	}
	if s.Kind != Discount {
		p.heading(s)
	}
	p.body(s)
	p.endStatement(s)
	return s
}

func (p *parser) heading(s *Statement) {
	name := p.peek()
	switch {
	case name.kind == symbolToken && isReserved(name.text):
		p.fail(name.Pos, "choose another name", "%s is a reserved word", name)
	case name.kind != nameToken:
		p.unexpected("a name", `write a name after "`+string(s.Kind)+`"`)
	}
	s.Pos, s.Name = p.next().Pos, name.text
	switch {
	case p.peek().is("{"):
		s.Over = p.domain()
	case p.peek().is("[") && s.Kind == Next:
		p.unexpected(`":="`, "for all members write next "+s.Name+"{i in SET}, and for one next "+s.Name+"{i in {1}}")
	}
}

// domain = braces, whose last item may be "t"
func (p *parser) domain() *Indexing {
	over := p.braces()
	for i, item := range over.Items {
		if ref, ok := item.Value.(*Ref); ok && ref.Name == "t" && item.Names == nil {
			over.Time = i == len(over.Items)-1
			if !over.Time {
				p.fail(ref.Pos, "write {SET, t}", "t must be the last index")
			}
		}
	}
	if over.Time {
		over.Items = over.Items[:len(over.Items)-1]
	}
	return over
}

func (p *parser) body(s *Statement) {
	switch s.Kind {
	case Discount:
		p.accept(":=", "=")
		s.Value = p.expr()
	case Set:
		p.attributes(s, ":=", "=", "from")
	case Param:
		p.attributes(s, ":=", "=", "from", "between", "then", "default", "start")
	case Var:
		p.attributes(s, ">=", "<=", "start", "before", "integer", "binary")
	case Let, Next:
		if !p.accept("=") {
			p.expect(":=", "write: "+string(s.Kind)+" "+s.Name+" := value;")
		}
		s.Value = p.expr()
	case State, Action:
		p.expect("in", "write: "+string(s.Kind)+" "+s.Name+" in SET")
		s.Value = p.setExpr()
		if s.Kind == State {
			p.attributes(s, "start")
		}
	case Random:
		p.expect("~", "write: random "+s.Name+" ~ poisson(4);")
		s.Value = p.distribution()
		p.attributes(s, "start")
	default:
		p.expect(":", "a name comes first, as in: "+string(s.Kind)+" name{t}: …;")
		s.Value = p.expr()
	}
}

// distribution = "discrete" braces expr | name "(" exprs ")"
func (p *parser) distribution() Expr {
	if p.peek().is("discrete") {
		return p.iterated(p.expr)
	}
	if p.peek().kind != nameToken || !p.ahead(1).is("(") {
		p.unexpected("a distribution", "there are bernoulli, binomial, poisson, geometric, normal, uniform and discrete")
	}
	return p.named()
}

// attributes = {[","] attribute} [","], each at most once and in any order.
func (p *parser) attributes(s *Statement, allowed ...string) {
	var seen []string
	for {
		if p.peek().is(",") && p.ahead(1).kind != numberToken {
			p.next()
		}
		word := p.peek()
		if !p.accept(allowed...) {
			if hint := Suggest(word.text, allowed); word.kind == nameToken && len(word.text) > 2 && hint != "" {
				p.unexpected(`";"`, hint)
			}
			return
		}
		what := word.String()
		if word.is(":=", "=", "from") {
			what = "value"
		}
		if slices.Contains(seen, what) {
			p.fail(word.Pos, "keep one of them", "%s has a second %s", s.Name, what)
		}
		seen = append(seen, what)
		p.attribute(s, word)
	}
}

func (p *parser) attribute(s *Statement, word token) {
	switch word.text {
	case ":=", "=":
		s.Value = p.value(p.expr)
	case "from":
		s.From = p.from()
	case "then":
		s.Tail = p.tail()
	case "default":
		s.Default = p.sum()
	case "between":
		if s.Between = Filling(p.peek().text); !p.accept(string(Linear), string(Hold)) {
			p.unexpected(`"linear" or "hold"`, "write: between linear, for a straight line; or between hold, to keep the earlier value")
		}
	case "start":
		if p.peek().is("from") && p.ahead(1).kind == stringToken {
			p.next()
			s.StartFrom = p.from()
			return
		}
		p.accept(":=", "=")
		s.Start = p.value(p.sum)
	case "before":
		if p.peek().kind != nameToken {
			p.unexpected("the name of a draw", "write: before demand")
		}
		name := p.next()
		if s.Before = (&Ref{Pos: name.Pos, Name: name.text}); p.peek().is("[") {
			p.unexpected(`";"`, "before takes a draw's name without subscripts")
		}
	case ">=":
		s.Lower = p.sum()
	case "<=":
		s.Upper = p.sum()
	default:
		s.IsWhole, s.IsBinary = true, s.IsBinary || word.text == "binary"
	}
}

// from = string {[","] ("sheet" string | "column" string {"," string} | "rows" sum ".." sum)}
func (p *parser) from() *From {
	from := &From{Pos: p.peek().Pos, Path: p.quoted("a file name")}
	for {
		if p.peek().is(",") && p.ahead(1).is("sheet", "column", "rows") {
			p.next()
		}
		switch {
		case from.Sheet == "" && p.accept("sheet"):
			from.Sheet = p.quoted("the name of a sheet")
		case from.Columns == nil && p.accept("column"):
			from.Columns = []string{p.quoted("the header of a column")}
			for p.ahead(1).kind == stringToken && p.accept(",") {
				from.Columns = append(from.Columns, p.next().text)
			}
		case from.First == nil && p.accept("rows"):
			from.First = p.sum()
			p.expect("..", `write rows 1..12, or rows "2026-01".."2026-12"`)
			from.Last = p.sum()
		default:
			return from
		}
	}
}

func (p *parser) quoted(what string) string {
	if p.peek().kind != stringToken {
		p.unexpected(what, "put it in quotes")
	}
	return p.next().text
}

// tail = "hold" | "grow" sum | "repeat" [sum] ["grow" sum] | "unknown" span | expr
func (p *parser) tail() *Tail {
	tail := &Tail{Pos: p.peek().Pos}
	switch {
	case p.accept("hold"):
		tail.Length = &Number{tail.Pos, 1}
	case p.accept("grow"):
		tail.Length, tail.Factor = &Number{tail.Pos, 1}, p.sum()
	case p.accept("repeat"):
		if p.cycleLengthFollows() {
			tail.Length = p.sum()
		}
		if p.peek().is(",") && p.ahead(1).is("grow") {
			p.next()
		}
		if p.accept("grow") {
			tail.Factor = p.sum()
		}
	case p.accept("unknown"):
		tail.Kind, tail.Value = Unknown, p.span()
		if _, ok := tail.Value.(*Range); !ok {
			p.unexpected(`".."`, "write: then unknown lo..hi")
		}
	default:
		tail.Kind, tail.Value = Formula, p.expr()
	}
	return tail
}

// cycleLengthFollows tells a length after "repeat" from the next attribute or statement.
func (p *parser) cycleLengthFollows() bool {
	tok := p.peek()
	if tok.is("default", "start") { // a parameter of that name, unless a value follows
		return p.ahead(1).is(";", ",", "grow", "*", "/", "default", "start")
	}
	if tok.is("between") && p.ahead(1).is(string(Linear), string(Hold)) {
		return false
	}
	nextStatement := tok.is(statementKeywords()...) && p.ahead(1).kind == nameToken && !p.ahead(1).is("grow", "default", "start")
	return !tok.is(";", ",", "grow") && tok.kind != endToken && !nextStatement
}

func (p *parser) endStatement(s *Statement) {
	if p.accept(";") || p.err != nil {
		return
	}
	tok, last := p.peek(), p.tokens[p.at-1]
	switch {
	case tok.kind == endToken || tok.is(statementKeywords()...):
		p.fail(last.end, `end every statement with ";"`, `missing ";" before %s`, tok)
	case s.Kind == Var && tok.is("=", ":=", "<", ">"):
		p.unexpected(`";"`, `a variable takes ">=", "<=" and "start"; name an expression with "let"`)
	case tok.is(")", "]", "}"):
		p.unexpected(`";"`, "nothing is open for it to close")
	case isReserved(strings.ToLower(tok.text)) && tok.kind == nameToken:
		p.unexpected(`";"`, "keywords are written in lower case")
	default:
		p.unexpected(`";"`, `an operator or a ";" may be missing before it`)
	}
}
