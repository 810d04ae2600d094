package compile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// Allowed applies the rules of --with to a process that was not written as a model, and whose names
// are state and action. For each pair of each period, it gives a series that is 0 wherever a rule bars
// the pair. The rules' t runs ahead of the series by the periods skipped. A mistake is a *diag.Error.
func Allowed(rules []string, skipped int, periods []*problem.Period, isExempt func(state problem.Atom) bool) ([][]series.Series, error) {
	file := &syntax.File{}
	if err := addRules(file, rules); err != nil {
		return nil, err
	}
	c := newCompiler(file, Options{})
	allowed := make([][]series.Series, len(periods))
	err := c.metered(func() {
		c.resolveRules(periods)
		now := c.top().at(series.Time(skipped))
		for k, period := range periods {
			allowed[k] = slices.Repeat([]series.Series{series.Const(1)}, len(period.Cost))
			for s := range period.States() {
				state := period.State(s)[0]
				if isExempt(state) {
					continue
				}
				inState := now.with("state", c.labelValue(state))
				for pair := period.First[s]; pair < period.First[s+1]; pair++ {
					allowed[k][pair] = inState.with("action", c.labelValue(period.Action(int(pair))[0])).obeysRules()
				}
			}
		}
	})
	return allowed, err
}

func addRules(file *syntax.File, rules []string) error {
	for k, rule := range rules {
		if err := file.AddRule("--with", fmt.Sprint("rule ", k+1), rule); err != nil {
			return err
		}
	}
	return nil
}

// labelValue takes a label that spells a number for that number, though it may stand among texts.
func (c *compiler) labelValue(label problem.Atom) value {
	if number, isNumber := numberIn(label); isNumber {
		return atomValue(number)
	}
	return atomValue(c.texts.code(label.Text))
}

func numberIn(label problem.Atom) (number float64, isNumber bool) {
	if !label.IsText {
		return label.Number, true
	}
	number, err := strconv.ParseFloat(label.Text, 64)
	return number, err == nil && problem.Atom{Number: number}.String() == label.Text
}

// resolveRules checks the names in the rules, and their texts too: a misspelt one would bar nothing, or all.
func (c *compiler) resolveRules(periods []*problem.Period) {
	texts := map[string]bool{}
	note := func(label problem.Atom) {
		if _, isNumber := numberIn(label); !isNumber {
			texts[label.Text] = true
		}
	}
	for _, period := range periods {
		for s := range period.States() {
			note(period.State(s)[0])
		}
		for pair := range period.Cost {
			note(period.Action(pair)[0])
		}
	}
	var checkTexts func(e syntax.Expr)
	checkTexts = func(e syntax.Expr) {
		if text, isText := e.(*syntax.String); isText && !texts[text.Value] {
			c.fail(e, cmp.Or(syntax.Suggest(text.Value, slices.Sorted(maps.Keys(texts))), "spell it as the file does, and write a number without quotes"),
				"no state or action is called %q", text.Value)
		}
		for _, child := range syntax.Children(e) {
			checkTexts(child)
		}
	}
	r := &resolver{compiler: c, deepest: map[*syntax.Statement]int{}}
	for _, rule := range c.file.Statements {
		r.bound = []string{"state", "action", "t"}
		over := cmp.Or(rule.Over, &syntax.Indexing{})
		r.within(over, rule.Value)
		checkTexts(over)
		checkTexts(rule.Value)
	}
}

// obeysRules is 1 in the periods in which all the rules hold, and 0 in the others.
func (s scope) obeysRules() series.Series {
	all := atomValue(1)
	for _, rule := range s.file.Statements {
		s.begin(rule)
		s.each(rule.Over, func(inner scope, _ []float64) {
			all = s.branch(all.data, func() value {
				return s.branch(inner.condition(rule.Over), func() value { return value{data: inner.truthOf(rule.Value)} }, func() value { return atomValue(1) })
			}, zero)
		})
	}
	return all.data
}

func (s scope) truthOf(e syntax.Expr) series.Series {
	if between, ok := e.(*syntax.Between); ok {
		x := s.number(between.X)
		return series.Mul.Of(series.LessEqual.Of(s.number(between.Low), x), series.LessEqual.Of(x, s.number(between.High)))
	}
	return series.Truth.Of(s.number(e))
}
