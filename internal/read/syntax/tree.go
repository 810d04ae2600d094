// Package syntax reads the text of a model into a tree. It knows the grammar of the whole language
// and nothing of what the names mean.
package syntax

import (
	"fmt"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// A File is a parsed model.
type File struct {
	Name       string
	Statements []*Statement
	lines      []string
	additions  []addition
}

// A Pos is a place in a File, counted from 1 in lines and characters. Every node embeds one.
type Pos struct{ Line, Col int }

// Place is where an error about the node points.
func (p Pos) Place() Pos { return p }

// Errorf describes a mistake at a place in the file, or in the file as a whole if at is zero.
func (f *File) Errorf(at Pos, format string, args ...any) *diag.Error {
	err := &diag.Error{Pos: diag.Pos{File: f.Name, Line: at.Line, Col: at.Col}, Msg: fmt.Sprintf(format, args...)}
	if at.Line >= 1 && at.Line <= len(f.lines) {
		err.Source = f.lines[at.Line-1]
	}
	for _, added := range f.additions {
		if at.Line > added.after {
			err.Pos.File, err.Pos.Line = added.source, at.Line-added.after
		}
	}
	return err
}

// A Kind is the keyword that begins a statement.
type Kind string

// The kinds of statement.
const (
	Discount   Kind = "discount"
	Set        Kind = "set"
	Param      Kind = "param"
	Var        Kind = "var"
	Let        Kind = "let"
	Minimize   Kind = "minimize"
	Maximize   Kind = "maximize"
	Constraint Kind = "subject to"
	State      Kind = "state"
	Action     Kind = "action"
	Random     Kind = "random"
	Next       Kind = "next"
)

// A Statement is one declaration. Parts that were not written are nil.
type Statement struct {
	Pos  // of the name, or of the keyword if there is none
	Kind Kind
	Name string
	Over *Indexing

	// Value is what follows ":=", ":", "in" or "discount". After "~" it is a Call, or an Iterated "discrete".
	Value     Expr
	From      *From
	Tail      *Tail
	Between   Filling
	StartFrom *From

	Default, Start    Expr
	Lower, Upper      Expr
	IsWhole, IsBinary bool
	Before            *Ref // the draw that a variable does not know
}

// Timed reports whether the statement is indexed by t.
func (s *Statement) Timed() bool { return s.Over != nil && s.Over.Time }

// Parts lists the statement's expressions, without its indexing.
func (s *Statement) Parts() []Expr {
	parts := []Expr{s.Value, s.Default, s.Lower, s.Upper, s.Start}
	for _, f := range []*From{s.From, s.StartFrom} {
		if f != nil {
			parts = append(parts, f.First, f.Last)
		}
	}
	if t := s.Tail; t != nil {
		parts = append(parts, t.Length, t.Factor, t.Value)
	}
	return present(parts...)
}

// A From names the file that holds a set or a parameter.
type From struct {
	Pos         // of the path
	Path, Sheet string
	Columns     []string
	First, Last Expr // of "rows"
}

// A Filling says what lies between the periods that a parameter is given in. It is "" if there may be no gaps.
type Filling string

// The fillings.
const (
	Linear Filling = "linear"
	Hold   Filling = "hold"
)

// A TailKind says how data go on after their last known period.
type TailKind uint8

// The kinds of tail. "hold" and "grow g" are a Repeat whose Length is 1.
const (
	Repeat  TailKind = iota // Length and Factor, either of which may be nil
	Formula                 // Value
	Unknown                 // Value, a Range
)

// A Tail is what follows "then" in a parameter.
type Tail struct {
	Pos
	Kind                  TailKind
	Length, Factor, Value Expr
}

// An Expr is an expression: one of the pointer types below.
type Expr interface{ Place() Pos }

// A Number is a numeric literal, or inf.
type Number struct {
	Pos
	Value float64
}

// A String is a text literal.
type String struct {
	Pos
	Value string
}

// A Ref is a name, t included, and its subscripts if it has any.
type Ref struct {
	Pos
	Name       string
	Subscripts []Expr
}

// A Call applies a function or names a distribution.
type Call struct {
	Pos
	Name string
	Args []Expr
}

// A Unary is "-", "+" or "not" and its operand. "x not in S" is the "not" of an "in".
type Unary struct {
	Pos
	Op string
	X  Expr
}

// A Binary is an operator, in its usual spelling, between two operands. Pos is the operator's.
type Binary struct {
	Pos
	Op   string
	X, Y Expr
}

// A Between is Low <= X <= High, or High >= X >= Low.
type Between struct {
	Pos
	Low, X, High Expr
}

// A Range is First..Last by Step. Step may be nil.
type Range struct {
	Pos
	First, Last, Step Expr
}

// An If is a conditional. Else may be nil.
type If struct {
	Pos
	Cond, Then, Else Expr
}

// An Iterated is "sum", "prod", "min", "max" or "discrete" over an indexing.
type Iterated struct {
	Pos
	Op   string
	Over *Indexing
	Body Expr
}

// An Indexing is anything in braces. It is a literal set if its items are members rather than sets.
type Indexing struct {
	Pos
	Items []Item
	Time  bool // a declaration's last item was t, which is not among Items
	Cond  Expr // may be nil
}

// An Item is a set or a member, and the names that run over the set.
type Item struct {
	Names []*Ref
	Value Expr
}

// A Slice is the members of a set of tuples that have some parts, without those. Fixed has nil for each other part.
// No text spells one: it takes the place of an item that repeats the name of an index.
type Slice struct {
	Pos
	Set   Expr
	Fixed []Expr
}

// A Tuple is two or more expressions in parentheses.
type Tuple struct {
	Pos
	Items []Expr
}

// A List is values in square brackets. Keys is nil, or has a key for each value.
type List struct {
	Pos
	Keys, Values []Expr
}

// Children lists the expressions directly inside e, leaving out names that it binds.
func Children(e Expr) []Expr {
	switch e := e.(type) {
	case *Ref:
		return e.Subscripts
	case *Call:
		return e.Args
	case *Unary:
		return []Expr{e.X}
	case *Binary:
		return []Expr{e.X, e.Y}
	case *Between:
		return []Expr{e.Low, e.X, e.High}
	case *Range:
		return present(e.First, e.Last, e.Step)
	case *If:
		return present(e.Cond, e.Then, e.Else)
	case *Iterated:
		return []Expr{e.Over, e.Body}
	case *Indexing:
		var children []Expr
		for _, item := range e.Items {
			children = append(children, item.Value)
		}
		return append(children, present(e.Cond)...)
	case *Slice:
		return append(present(e.Fixed...), e.Set)
	case *Tuple:
		return e.Items
	case *List:
		return append(present(e.Keys...), e.Values...)
	}
	return nil
}

// FindRef returns the first name within the expressions that matches, or nil.
func FindRef(match func(*Ref) bool, within ...Expr) *Ref {
	for _, e := range within {
		if ref, ok := e.(*Ref); ok && match(ref) {
			return ref
		}
		if ref := FindRef(match, Children(e)...); ref != nil {
			return ref
		}
	}
	return nil
}

func present(exprs ...Expr) []Expr {
	var found []Expr
	for _, e := range exprs {
		if e != nil {
			found = append(found, e)
		}
	}
	return found
}
