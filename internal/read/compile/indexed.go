package compile

import (
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/dynamics"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A quantityFamily is a state, an action, a draw or a let with subscripts: a quantity for each member of its domain.
type quantityFamily struct {
	family
	members    []quantity
	isComplete bool
}

// A subject is one member of a statement of a process, or its only one.
type subject struct {
	*syntax.Statement
	scope  scope // with its indices, but not t
	member []float64
	name   string // in full
}

// now is the scope of the subject's formulas.
func (s subject) now() scope { return s.scope.at(s.scope.clock()) }

// mostSubjects bounds the members of one statement. The work of scheduling them grows with its square.
const mostSubjects = 2000

// eachSubject visits the members of a statement that meet its condition.
func (c *compiler) eachSubject(s *syntax.Statement, visit func(subject)) {
	count := 0
	c.top().each(s.Over, func(inner scope, member []float64) {
		one := subject{s, inner, member, c.texts.subscripted(s.Name, member)}
		if s.Over != nil && s.Over.Cond != nil && one.now().constant(s.Over.Cond) == 0 {
			return
		}
		if count++; count > mostSubjects {
			c.fail(s.Over, "use smaller sets; for many like parts, count how many are in each condition", "%s has more than %d members", s.Name, mostSubjects)
		}
		c.spend(stepsPerEntry)
		visit(one)
	})
}

// declareQuantities gives a statement's name a quantity, or one for each of its members.
func (c *compiler) declareQuantities(s *syntax.Statement, build func(subject) quantity) {
	p := c.process
	if s.Over == nil {
		p.quantities[s.Name] = build(subject{Statement: s, scope: c.top(), name: s.Name})
		return
	}
	f := &quantityFamily{family: family{Statement: s}}
	p.indexed[s.Name] = f
	defer func() {
		if !f.isComplete { // the mistake may lie in a branch that is never taken
			delete(p.indexed, s.Name)
		}
	}()
	c.eachSubject(s, func(one subject) {
		f.members = append(f.members, build(one))
		f.domain.add(one.member)
		p.built.Members[one.name] = c.texts.member(s.Name, one.member)
	})
	f.isComplete = true
}

func (c *compiler) declareProcessLet(s *syntax.Statement) {
	c.declareQuantities(s, func(one subject) quantity { return one.now().lower(s.Value) })
}

// lets lists the members of a let, for the plan to report.
func (c *compiler) lets(s *syntax.Statement) []dynamics.Let {
	if q, _ := c.period().quantity(s.Name); s.Over == nil {
		return []dynamics.Let{{Member: problem.Single(s.Name), IsText: q.isText, Node: q.Node}}
	}
	f := c.process.indexed[s.Name]
	return lo.Map(f.members, func(q quantity, k int) dynamics.Let {
		return dynamics.Let{Member: c.texts.member(s.Name, f.domain.member(k)), IsText: q.isText, Node: q.Node}
	})
}

// memberOf compiles a reference to a family. Its subscripts may depend on the period and on the choices.
func (s scope) memberOf(ref *syntax.Ref, f *quantityFamily) quantity {
	g := s.process
	s.checkArity(ref, &f.family)
	member := s.lowerParts(ref.Subscripts)
	var atoms []float64
	for _, part := range member {
		if data, isData := part.Data(); isData {
			if atom, isConstant := data.Constant(); isConstant {
				atoms = append(atoms, atom)
			}
		}
	}
	switch k, isFixed := f.domain.find(atoms...), len(atoms) == len(member); {
	case isFixed && k >= 0:
		return f.members[k]
	case !f.isComplete:
		s.fail(ref, "its members are chosen in the order of its sets; read an earlier one, with a subscript that is data", "this member of %s is not yet known here", ref.Name)
	case isFixed || len(f.members) == 0:
		diag.Raise(s.outside(0, ref, &f.family, atoms))
	}
	position := g.Position(&f.domain, member, func(args []float64) *diag.Error { return s.outside(0, ref, &f.family, args) })
	picked := quantity{f.members[0].Node, slices.ContainsFunc(f.members, func(q quantity) bool { return q.isText })}
	for k, q := range f.members {
		s.spend(stepsPerNode)
		picked.Node = g.Select(g.Binary(series.Equal, position, g.Const(float64(k)), nil), q.Node, picked.Node)
	}
	return picked
}

// lowerParts compiles some expressions, with a node for each part of a tuple.
func (s scope) lowerParts(exprs []syntax.Expr) (member []*dynamics.Node) {
	for _, e := range exprs {
		for _, part := range parts(e) {
			member = append(member, s.lower(part).Node)
		}
	}
	return member
}
