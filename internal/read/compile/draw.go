package compile

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A draw is an entry of a linear program's random.
type draw struct {
	problem.Member
	declaration *syntax.Statement
	scope       scope // with its indices, but not t
	order       int
	past        *past
	given       *float64 // its value in the first period, or nil

	memory       int         // how many periods back it is read
	furthestRead *syntax.Ref // the place that does so
	lagged       []value     // at t, t-1, … as it is bound
	isCut        bool

	independent law // nil if it reads a draw
}

func (k *chanceCompiler) declareDraws(s *syntax.Statement) {
	starts := k.startsOf(s)
	if ref := syntax.FindRef(k.isVariable, s.Value); ref != nil {
		k.fail(ref, "chance that a decision can change needs a decision process; or draw a factor, and multiply the variable by it in a row",
			"the distribution of %s cannot depend on the variable %s", s.Name, ref.Name)
	}
	k.compiler.declare(s, func(inner scope, member []float64) entry {
		if inner.now(s).condition(s.Over).Is(0) {
			return nil
		}
		d := &draw{Member: k.texts.member(s.Name, member), declaration: s, scope: inner, order: len(k.draws)}
		d.past = &past{scope: inner, name: d.Name, start: starts(member), last: k.skipped, isSet: k.isStartSet(s, member), mayBeText: true}
		k.draws, k.pasts = append(k.draws, d), append(k.pasts, d.past)
		return d
	})
	k.checkOverridesUsed(s)
}

func (d *draw) read(u use, when series.Series) value {
	k := u.chance
	if k.isProbing {
		return d.lagged[0]
	}
	lag := series.Sub.Of(u.clock(), when)
	isPast := series.LessEqual.Of(when, series.Const(float64(u.skipped)))
	lags, isSteady := lag.Values()
	if !isSteady {
		return u.choose(isPast, d.past.before(u, when), d.readFixed(u, lag))
	}
	var v value
	for _, back := range lags {
		diag.Raise(d.reach(u, back))
		v = u.choose(series.Equal.Of(lag, series.Const(back)), d.lagged[min(int(back), len(d.lagged)-1)], v)
	}
	if lag.Is(0) {
		return v
	}
	return u.choose(isPast, d.past.before(u, when), v)
}

// readFixed is for a lag that grows, as that of a fixed period does. Only where it is used need the draw be remembered.
func (d *draw) readFixed(u use, lag series.Series) value {
	v := value{data: series.Undefined(func(t int) error {
		return cmp.Or(d.reach(u, lag.At(t)), error(u.errorAt(u.ref, "", "%s is not remembered in period %d", d.Name, t)))
	})}
	for back, known := range d.lagged {
		if back > 0 || d.order < u.chance.known {
			v = u.choose(series.Equal.Of(lag, series.Const(float64(back))), known, v)
		}
	}
	return v
}

// longestMemory is the most periods back that a draw can be read.
const longestMemory = 24

// reach makes sure that the next pass can read the draw so many periods back, or says why none can.
func (d *draw) reach(u use, back float64) error {
	k := u.chance
	switch {
	case back < 0:
		return u.errorAt(u.ref, "write the row in the later period, with lags; for a forecast, draw it now and read it later with a lag",
			"%s is read in a lead, but a draw is not known before its period", d.Family)
	case back == 0 && d.order >= k.known:
		return u.errorAt(u.ref, "read it a period back, or declare it earlier", "%s is read in its own period before it is drawn", d.Name)
	case back > longestMemory:
		return u.errorAt(u.ref, "keep it in a variable, as in: kept[t] = if t = 1 then draw[t] else kept[t-1]",
			"%s would have to be remembered for more than %d periods", d.Name, longestMemory)
	case int(back) > d.memory:
		d.memory, d.furthestRead, k.isStale = int(back), u.ref, true
	}
	return nil
}

// bind gives each draw its series at each lag.
func (k *chanceCompiler) bind(known int, at func(d *draw, lag int) series.Series) {
	k.known = known
	for _, d := range k.draws {
		d.lagged = d.lagged[:0]
		for lag := range d.memory + 1 {
			data := at(d, lag)
			atoms, _ := data.Values()
			d.lagged = append(d.lagged, value{data: data, isText: slices.ContainsFunc(atoms, isCode)})
		}
	}
	for s := range maps.Keys(k.drawIn) {
		if s.Kind == syntax.Let {
			for _, e := range k.families[s.Name].entries {
				e.(*expression).atOffset.Clear()
			}
		}
	}
}

// bindPath binds the draws to a branch in each period. Those after a head repeat, or else the last does.
func (k *chanceCompiler) bindPath(path []branch, head int) {
	head = min(head, len(path)-1)
	k.bind(len(k.draws), func(d *draw, lag int) series.Series {
		atoms := lo.Map(path, func(b branch, _ int) float64 { return b.at(d, lag) })
		return series.Repeating(atoms[:head], atoms[head:])
	})
}

func (k *chanceCompiler) applyGiven() {
	for _, a := range k.Given {
		name, subscripts, hasSubscripts := strings.Cut(a.Name, "[")
		if name = strings.TrimSpace(name); hasSubscripts {
			name += "[" + plainSubscripts(subscripts)
		}
		d, found := lo.Find(k.draws, func(d *draw) bool { return d.Name == name })
		if names := lo.Map(k.draws, func(d *draw, _ int) string { return d.Name }); !found {
			failFlag("--given", a, cmp.Or(syntax.Suggest(name, names), "name one draw, without its period, such as "+lo.FirstOr(names, "demand")), "the model has no draw %s", name)
		}
		if d.given != nil {
			failFlag("--given", a, "keep one of them", "%s is given twice", name)
		}
		switch e := k.settingOf("--given", a, d.declaration.Pos).(type) {
		case *syntax.Number, *syntax.String:
			d.given = new(k.top().datum(e).data.At(1))
		default:
			failFlag("--given", a, "give one number or word", "a draw has a single value")
		}
	}
}
