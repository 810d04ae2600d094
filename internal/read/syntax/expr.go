package syntax

import "math"

// These limits keep every traversal of a tree well within the stack.
const (
	maxDepth     = 1000
	maxOperators = 100_000
)

// nested guards each function through which the grammar calls itself.
func (p *parser) nested(parse func() Expr) Expr {
	p.depth++
	if p.depth > maxDepth {
		p.fail(p.peek().Pos, "name a part of it with param or let", "this expression is nested too deeply")
	}
	e := parse()
	p.depth--
	return e
}

// chain = operand {operator operand}, grouped to the left.
func (p *parser) chain(operand func() Expr, operators ...string) Expr {
	x := operand()
	for p.peek().is(operators...) {
		op := p.next()
		p.operators++
		if p.operators > maxOperators {
			p.fail(op.Pos, "use sum, or read the data from a file", "this statement is too long")
		}
		x = &Binary{op.Pos, op.text, x, operand()}
	}
	return x
}

// expr = conjunction {"or" conjunction}
func (p *parser) expr() Expr { return p.chain(p.conjunction, "or") }

// conjunction = negation {"and" negation}
func (p *parser) conjunction() Expr { return p.chain(p.negation, "and") }

// negation = "not" negation | comparison
func (p *parser) negation() Expr {
	if tok := p.peek(); p.accept("not") {
		return &Unary{tok.Pos, "not", p.nested(p.negation)}
	}
	return p.comparison()
}

// comparison = setExpr [["not"] "in" setExpr | relation setExpr [relation setExpr]]
func (p *parser) comparison() Expr {
	x := p.setExpr()
	op := p.peek()
	switch {
	case p.accept("not"):
		p.expect("in", "")
		return &Unary{op.Pos, "not", &Binary{op.Pos, "in", x, p.setExpr()}}
	case p.accept("in"):
		return &Binary{op.Pos, "in", x, p.setExpr()}
	case !op.isRelation():
		return x
	}
	p.next()
	y := p.setExpr()
	if !p.peek().isRelation() {
		return &Binary{op.Pos, op.text, x, y}
	}
	second := p.next()
	if second.text != op.text || !op.is("<=", ">=") {
		p.fail(second.Pos, `write lo <= x <= hi in a constraint, and join other comparisons with "and"`,
			"%s cannot follow %s", second, op)
	}
	if op.is(">=") {
		return &Between{op.Pos, p.setExpr(), y, x}
	}
	return &Between{op.Pos, x, y, p.setExpr()}
}

func (t token) isRelation() bool { return t.is("=", "<>", "<", "<=", ">", ">=") }

// setExpr = span {("union" | "diff") span}
func (p *parser) setExpr() Expr { return p.chain(p.span, "union", "diff") }

// span = sum [".." sum ["by" sum]]
func (p *parser) span() Expr {
	first := p.sum()
	dots := p.peek()
	if !p.accept("..") {
		return first
	}
	r := &Range{Pos: dots.Pos, First: first, Last: p.sum()}
	if p.accept("by") {
		r.Step = p.sum()
	}
	return r
}

// sum = product {("+" | "-") product}
func (p *parser) sum() Expr { return p.chain(p.product, "+", "-") }

// product = signed {("*" | "/" | "mod" | "div") signed}
func (p *parser) product() Expr { return p.chain(p.signed, "*", "/", "mod", "div") }

// signed = ("-" | "+") signed | operand ["^" signed]
func (p *parser) signed() Expr {
	if tok := p.peek(); p.accept("-", "+") {
		return &Unary{tok.Pos, tok.text, p.nested(p.signed)}
	}
	x := p.nested(p.operand)
	if tok := p.peek(); p.accept("^") {
		return &Binary{tok.Pos, "^", x, p.nested(p.signed)}
	}
	return x
}

// operand = number | string | "inf" | "t" | named | conditional | iterated | group | braces
func (p *parser) operand() Expr {
	tok := p.peek()
	switch {
	case tok.kind == numberToken:
		return &Number{p.next().Pos, tok.number}
	case tok.kind == stringToken:
		return &String{p.next().Pos, tok.text}
	case p.accept("inf"):
		return &Number{tok.Pos, math.Inf(1)}
	case p.accept("t"):
		return &Ref{Pos: tok.Pos, Name: "t"}
	case tok.is("if"):
		return p.conditional()
	case tok.is("sum", "prod"), tok.is("min", "max") && p.ahead(1).is("{"):
		return p.iterated(p.product)
	case tok.kind == nameToken:
		return p.named()
	case tok.is("("):
		return p.group()
	case tok.is("{"):
		return p.braces()
	case tok.is("["):
		p.unexpected("a value", "a list can only be the whole value of a param or of a start; a set goes in braces")
	default:
		p.unexpected("a value", "write a number, a name or an expression here")
	}
	return &Number{Pos: tok.Pos}
}

// conditional = "if" expr "then" sum ["else" sum]
func (p *parser) conditional() Expr {
	e := &If{Pos: p.next().Pos, Cond: p.expr()}
	p.expect("then", "write: if condition then value else value")
	e.Then = p.sum()
	if p.accept("else") {
		e.Else = p.sum()
	}
	return e
}

// iterated = keyword braces body
func (p *parser) iterated(body func() Expr) Expr {
	op := p.next()
	if !p.peek().is("{") {
		p.unexpected(`"{"`, "write: "+op.text+"{i in SET} value")
	}
	return &Iterated{op.Pos, op.text, p.braces(), body()}
}

// named = name ["(" exprs ")" | "[" exprs "]"]
func (p *parser) named() Expr {
	name := p.next()
	if p.peek().is("(") {
		return &Call{name.Pos, name.text, p.exprs(")")}
	}
	ref := &Ref{Pos: name.Pos, Name: name.text}
	if p.peek().is("[") {
		ref.Subscripts = p.exprs("]")
	}
	if p.peek().is("[") {
		p.fail(p.peek().Pos, "write "+name.text+"[i,j]", "all subscripts go in one pair of brackets")
	}
	return ref
}

// group = "(" exprs ")"
func (p *parser) group() Expr {
	at := p.peek().Pos
	items := p.exprs(")")
	if len(items) == 1 {
		return items[0]
	}
	return &Tuple{at, items}
}

// exprs = expr {"," expr}, with the brackets around them.
func (p *parser) exprs(closer string) []Expr {
	opener := p.next()
	items := []Expr{p.expr()}
	if p.accept(",") {
		p.commaList(func() { items = append(items, p.expr()) }, closer)
	}
	p.closing(closer, opener)
	return items
}

// braces = "{" [item {"," item}] [":" expr] "}"
func (p *parser) braces() *Indexing {
	opener := p.next()
	over := &Indexing{Pos: opener.Pos}
	p.commaList(func() { over.Items = append(over.Items, p.item()) }, "}", ":")
	if p.accept(":") {
		over.Cond = p.expr()
	}
	p.closing("}", opener)
	return over
}

// item = [(name | "(" name {"," name} ")") "in"] setExpr
func (p *parser) item() Item {
	left := p.setExpr()
	if !p.accept("in") {
		return Item{Value: left}
	}
	names := []Expr{left}
	if tuple, ok := left.(*Tuple); ok {
		names = tuple.Items
	}
	var item Item
	for _, name := range names {
		ref, ok := name.(*Ref)
		switch {
		case !ok || ref.Subscripts != nil:
			p.fail(name.Place(), `use a new name and a condition, as in {(i, j) in ARC: j = "a"}`, `only names can stand before "in" here`)
		case ref.Name == "t":
			p.fail(ref.Pos, "limit a declaration with {t: t <= 12}, and sum with another name, as in sum{s in 1..12}",
				"t always runs over all periods")
		}
		item.Names = append(item.Names, ref)
	}
	item.Value = p.setExpr()
	return item
}

// value = list | otherwise
// list  = "[" [entry {"," entry}] "]"
// entry = [expr ":"] value
func (p *parser) value(otherwise func() Expr) Expr {
	opener := p.peek()
	if !p.accept("[") {
		return otherwise()
	}
	list := &List{Pos: opener.Pos}
	entry := func() Expr { return p.value(p.expr) }
	p.commaList(func() {
		p.operators = 0
		e := p.nested(entry)
		keyed := p.accept(":")
		if len(list.Values) > 0 && keyed != (list.Keys != nil) {
			p.fail(e.Place(), "give a key to every entry or to none", "this list has entries with and without keys")
		}
		if keyed {
			list.Keys, e = append(list.Keys, e), p.nested(entry)
		}
		list.Values = append(list.Values, e)
	}, "]")
	p.closing("]", opener)
	return list
}
