package lpfile

import (
	"math"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// An lpReader reads the CPLEX LP format:
//
//	file = sense [label] sum ["subject to" {row}] {"bounds" {bound} | type {name}} "end"
type lpReader struct {
	scanner
	opts      Options
	tok, last token // the next token, and the one before it

	lp          *problem.Finite
	objective   string
	columns     []lpColumn
	columnIndex map[string]int32
	labels      map[string]bool
	terms       []lpTerm // of the sum being read
}

type lpColumn struct {
	lower, upper    stated
	isWhole, binary bool
	place           int // 1 + its position among the terms, or 0
}

func readLP(path, text string, opts Options) (_ *core, err error) {
	defer diag.Catch(&err)
	r := &lpReader{
		scanner: scanner{path: path, text: text, warned: map[string]bool{}}, opts: opts, tok: tokenAt(text, 0),
		lp: &problem.Finite{}, columnIndex: map[string]int32{}, labels: map[string]bool{},
	}
	r.readObjective()
	r.readSections()
	r.boundColumns()
	r.nameRows()
	if at := strings.Index(text, `\* constant term = `); at >= 0 {
		r.warn("constant", at, "GLPK gives the objective's constant in a comment only, so it is left out; add it to the objective to count it")
	}
	return &core{Finite: r.lp, freeRows: map[string]int{r.objective: 0}, warnings: r.warnings}, nil
}

func (r *lpReader) advance() token {
	r.last, r.tok = r.tok, tokenAt(r.text, r.tok.end())
	return r.last
}

func (r *lpReader) atLabel() bool {
	return (r.tok.kind == nameToken || r.tok.kind == numberToken) && tokenAt(r.text, r.tok.end()).kind == colon
}

// label reads a name and its colon, if they are there.
func (r *lpReader) label() word {
	if !r.atLabel() {
		return word{}
	}
	name := r.advance()
	r.advance()
	return name.word
}

// keyword returns the section that starts here, if one does. The word for one is a name if it
// does not open its line, or if the rest of the line uses it as one.
func (r *lpReader) keyword() (section, word) {
	if !r.tok.opensLine {
		return noSection, word{}
	}
	s, phrase := keywordAt(r.text, r.tok)
	if s == noSection {
		return s, phrase
	}
	next := tokenAt(r.text, phrase.at+len(phrase.text))
	isUsed := next.compares() || next.is("free") || (next.kind == signToken && s > boundSection)
	if (next.kind == colon && phrase == r.tok.word) || (isUsed && !next.opensLine) {
		return noSection, word{}
	}
	return s, phrase
}

// enter moves past a keyword, and the colon that people put after "subject to".
func (r *lpReader) enter(keyword word) {
	for r.tok.at < keyword.at+len(keyword.text) || r.tok.kind == colon {
		r.advance()
	}
}

func (r *lpReader) inSection() bool {
	s, _ := r.keyword()
	return s == noSection && r.tok.kind != endOfFile
}

func (r *lpReader) readObjective() {
	s, keyword := keywordAt(r.text, r.tok)
	switch {
	case r.tok.kind == endOfFile:
		diag.Raise(diag.InFile(r.path, "an LP file has minimize or maximize, subject to, and end", "the file is empty"))
	case s != minimizeSection && s != maximizeSection:
		r.failAt(r.tok.at, "a file in CPLEX LP format opens with minimize or maximize; comments start with \\", "the file opens with %q", r.tok.text)
	case tokenAt(r.text, r.tok.end()).kind == colon:
		r.failAt(r.tok.at, "this looks like lp_solve's format; convert it with lp_solve -parse -wfmps", "%q is followed by a colon", r.tok.text)
	case s == maximizeSection:
		r.lp.Sense = problem.Maximize
	}
	r.enter(keyword)
	r.objective = r.label().text
	constant := r.readSum(true)
	if r.inSection() {
		r.unexpected("the objective's next term, or subject to")
	}
	if math.IsInf(constant, 0) {
		r.failAt(r.last.at, "only a bound or a right-hand side may be infinite", "the objective's constant is infinite")
	}
	r.lp.Constant = constant
	for _, term := range r.terms {
		r.lp.Cols.Cost[term.column] = term.value
	}
}

func (r *lpReader) readSections() {
	for isFirst := true; ; isFirst = false {
		s, keyword := r.keyword()
		switch {
		case s == noSection:
			r.cutShort()
		case s < rowSection || (s == rowSection && !isFirst):
			r.failAt(keyword.at, "the order is one objective, subject to, bounds, and end", "%q is out of place", keyword.text)
		}
		r.enter(keyword)
		if s == endSection {
			if r.tok.kind != endOfFile {
				r.warn("end", r.tok.at, "the text after %q is ignored", keyword.text)
			}
			return
		}
		for r.inSection() {
			r.readStatement(s, keyword)
		}
	}
}

func (r *lpReader) readStatement(s section, keyword word) {
	switch s {
	case rowSection:
		r.readRow()
	case boundSection:
		r.readBound()
	case foreignSection:
		r.failAt(keyword.at, notLinearHint, "the section %q is no part of a linear program", keyword.text)
	default:
		r.readInteger(s == binarySection)
	}
}

func (r *lpReader) cutShort() {
	r.failAt(r.last.at, "if the file is complete, add end as its last line", `the file ends without "end", so it may be cut short`)
}

// unexpected explains why the next token cannot stand where it does.
func (r *lpReader) unexpected(wanted string) {
	switch t := r.tok; {
	case t.kind == endOfFile:
		r.cutShort()
	case t.text == "[" || t.text == "^":
		line, _, _ := strings.Cut(r.text[t.at:], "\n")
		r.failAt(t.at, notLinearHint, "the quadratic part %.40q is not linear", line)
	case t.text == "->":
		r.failAt(t.at, notLinearHint, "an indicator constraint is no part of a linear program")
	case t.text == "*":
		r.failAt(t.at, "write a coefficient and its variable side by side, as in 2 x", `"*" after %q is not allowed`, r.last.text)
	default:
		r.failAt(t.at, "write "+wanted, "unexpected %q after %q", t.text, r.last.text)
	}
}

// column returns the index of a variable, which is new unless it was named before.
func (r *lpReader) column(name string) int32 {
	j, ok := r.columnIndex[name]
	if !ok {
		j = int32(len(r.columns))
		r.columnIndex[name] = j
		r.columns = append(r.columns, lpColumn{})
		r.lp.Cols.Add(problem.Entry{Name: strings.Clone(name)})
	}
	return j
}

func (r *lpReader) readInteger(binary bool) {
	if r.tok.kind != nameToken {
		r.unexpected("the name of a variable")
	}
	j := r.column(r.advance().text)
	r.columns[j].isWhole, r.columns[j].binary = true, r.columns[j].binary || binary
}

func (r *lpReader) boundColumns() {
	for j, c := range r.columns {
		name, lower, upper := r.lp.Cols.Names[j], c.lower.value, c.upper.value
		if !c.upper.given() {
			upper = math.Inf(1)
		}
		if upper < 0 && !c.lower.given() {
			r.warn("negative", c.upper.at, "%q has a negative upper bound, and its lower bound stays 0, so no value meets both; write -inf <= %s <= %g",
				name, name, upper)
		}
		if c.binary {
			lower, upper = max(lower, 0), min(upper, 1)
		}
		r.lp.Cols.Lower[j], r.lp.Cols.Upper[j] = lower, upper
	}
	r.lp.Whole = r.opts.marks(lo.Map(r.columns, func(c lpColumn, _ int) bool { return c.isWhole }))
}

// nameRows names each row that has no label after its number.
func (r *lpReader) nameRows() {
	for i, name := range r.lp.Rows.Names {
		if name == "" {
			for name = "R" + strconv.Itoa(i+1); r.labels[name] || name == r.objective; {
				name += "_"
			}
			r.lp.Rows.Names[i] = name
		}
	}
}
