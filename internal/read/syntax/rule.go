package syntax

import "slices"

// An addition is text that follows a file's own lines, but comes from elsewhere.
type addition struct {
	source string
	after  int // lines
}

// AddRule parses a constraint that is written without keyword or name, and appends it to the file.
// If it uses t, it need not say {t}.
//
// rule = [name] [domain ":"] expr [";"]
func (f *File) AddRule(source, name, text string) error {
	lines, after := splitLines([]byte(text)), len(f.lines)
	f.lines, f.additions = append(f.lines, lines...), append(f.additions, addition{source, after})
	p := &parser{file: f, tokens: scan(slices.Concat(make([]string, after), lines))}
	s := &Statement{Pos: p.peek().Pos, Kind: Constraint, Name: name}
	if p.peek().kind == nameToken && p.ahead(1).is("{", ":") && !p.peek().is("min", "max") {
		s.Name = p.next().text
		if !p.peek().is("{") {
			p.next()
		}
	}
	if p.peek().is("{") {
		s.Over = p.domain()
		p.expect(":", "write a rule such as {t: t <= 3}: make[t] = 100")
	}
	s.Value = p.expr()
	p.accept(";")
	if p.peek().kind != endToken {
		p.unexpected("the end", "give each rule a "+source+" of its own")
	}
	if p.err != nil {
		return p.err
	}
	if s.Over == nil && FindRef(func(ref *Ref) bool { return ref.Name == "t" }, s.Value) != nil {
		s.Over = &Indexing{Pos: s.Pos, Time: true}
	}
	f.Statements = append(f.Statements, s)
	return nil
}
