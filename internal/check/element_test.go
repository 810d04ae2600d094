package check_test

import (
	"math"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
)

// herdOf is a graph whose last node has the columns herd[t-1], herd and sell, one row, and the outcomes 0.8 and good.
func herdOf(t *testing.T, good string) (*problem.Stochastic, int) {
	t.Helper()
	m, err := compile.Source("herd.shadow", []byte(`discount 0.9;
		random growth{t} ~ uniform({0.8, `+good+`});
		var herd{t} >= 0, start 100;
		var sell{t} >= 0;
		minimize total{t}: -sell[t] - 0.08 * herd[t];
		subject to breed{t}: herd[t] + sell[t] = growth[t] * herd[t-1];`), compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	graph := m.Problem.(*problem.Stochastic)
	return graph, len(graph.Nodes) - 1
}

func use(e *check.Element, weight float64) []check.Use {
	return []check.Use{{Element: e, Weight: weight}}
}

func TestAStepIsRefusedForEachFault(t *testing.T) {
	graph, last := herdOf(t, "1.3")
	element := func(side check.Side, isCone bool, x float64) *check.Element {
		return &check.Element{Side: side, IsCone: isCone, Node: last, Vector: []float64{x}}
	}
	point, next, ray, cut := element(check.Points, false, 10), element(check.Points, false, 8), element(check.Points, true, 1), element(check.Cuts, false, -2)
	for name, c := range map[string]struct {
		of      *check.Element
		numbers []float64
		uses    []check.Use
		holds   bool
	}{
		"a sound plan":              {point, []float64{10, 8, 0}, use(next, 1), true},
		"from another state":        {point, []float64{20, 8, 8}, use(next, 1), false},
		"outside a bound":           {point, []float64{10, 10, -2}, use(point, 1), false},
		"missing a row":             {point, []float64{10, 8, 1e-9}, use(next, 1), false},
		"missing the hull":          {point, []float64{10, 8, 0}, use(point, 1), false},
		"with too little weight":    {point, []float64{10, 8, 0}, use(point, 0.8), false},
		"with a weight below 0":     {point, []float64{10, 8, 0}, append(use(point, 1), use(ray, -2)...), false},
		"by a cut":                  {point, []float64{10, 8, 0}, use(element(check.Cuts, false, 8), 1), false},
		"by another node's point":   {point, []float64{10, 8, 0}, use(&check.Element{Side: check.Points, Node: 1, Vector: []float64{8}}, 1), false},
		"a ray by a point":          {ray, []float64{1, 0.8, 0}, use(next, 0.1), false},
		"hidden by huge numbers":    {element(check.Points, false, 1e20), []float64{1e20, 8, 0.8e20}, use(next, 1), false},
		"sound prices":              {cut, []float64{-2}, use(cut, 0.9), true},
		"a wrong reduced cost":      {cut, []float64{-1.5}, use(cut, 0.9), false},
		"without the discount":      {cut, []float64{-3}, use(cut, 1), false},
		"by an underived fence":     {cut, []float64{-2}, append(use(cut, 0.9), use(element(check.Cuts, true, 1), 1)...), false},
		"a price that is no number": {cut, []float64{math.NaN()}, use(cut, 0.9), false},
	} {
		d := check.NewDeriver(graph)
		d.Begin(c.of, false)
		if err := d.Add(0, c.numbers, c.uses); (err == nil) != c.holds {
			t.Errorf("%s: %v", name, err)
		}
		if _, err := d.End(); err == nil {
			t.Errorf("%s: one outcome of two is enough", name)
		}
	}
}

func TestACutNeedsItsOwnSlope(t *testing.T) {
	graph, last := herdOf(t, "1.3")
	for slope, holds := range map[float64]bool{-2.1: true, -3: true, -2: false} {
		d, cut := check.NewDeriver(graph), &check.Element{Node: last, Vector: []float64{slope}}
		d.Begin(cut, false)
		for outcome := range 2 {
			if err := d.Add(outcome, []float64{-2}, use(&check.Element{Node: last, Vector: []float64{-2}}, 0.9)); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := d.End(); (err == nil) != holds {
			t.Errorf("the slope %g: %v", slope, err)
		}
	}
}

// keeping derives, at each node, the empty herd and a ray that keeps a share of the herd. It returns the start, and the last ray's derivation for a share.
func keeping(t *testing.T, graph *problem.Stochastic, share float64) (start *check.Element, rayBy func(share float64) *check.Derivation) {
	t.Helper()
	var points, rays []*check.Element
	for k, node := range graph.Nodes {
		points = append(points, &check.Element{Side: check.Points, Node: k, Vector: make([]float64, node.States)})
		rays = append(rays, &check.Element{Side: check.Points, Node: k, IsCone: true, Vector: []float64{1}})
	}
	derive := func(e *check.Element, share float64) *check.Derivation {
		d := check.NewDeriver(graph)
		d.Begin(e, false)
		for k, o := range graph.Nodes[e.Node].Outcomes {
			grown, uses := o.RowLower[0], use(points[o.Next], 1)
			if e.IsCone {
				grown, uses = o.Draws[0].Number, nil
			}
			if share*grown > 0 {
				uses = append(uses, use(rays[o.Next], share*grown)...)
			}
			if err := d.Add(k, append(slices.Clip(e.Vector), share*grown, (1-share)*grown), uses); err != nil {
				t.Fatal(err)
			}
		}
		derivation, _ := d.End()
		return derivation
	}
	for k := range graph.Nodes {
		if derive(points[k], share).Adopt(); k > 0 {
			derive(rays[k], share).Adopt()
		}
	}
	return points[0], func(share float64) *check.Derivation { return derive(rays[len(rays)-1], share) }
}

func TestABoundNeedsWeightsThatFade(t *testing.T) {
	for good, want := range map[string]float64{"1.3": -0.08 * 105 / (1 - 0.9*1.05), "1.5": math.NaN()} {
		graph, _ := herdOf(t, good)
		start, _ := keeping(t, graph, 1)
		system := check.NewSystem(graph, []*check.Element{start})
		for _, isSettled := range []bool{false, true} { // wrong values only cost time
			if isSettled {
				system.Settle()
			}
			proof, err := system.Bound(start)
			if _, most := check.Bounds(nil, proof); (err != nil) != math.IsNaN(want) || most < want || isSettled && most > want+1e-9 {
				t.Errorf("growth %s gives %v, %v", good, most, err)
			}
		}
	}
}

func TestAGrowingRayMustOutrunTheDiscountAndBeReached(t *testing.T) {
	for _, c := range []struct {
		good  string
		share float64
		holds bool
	}{{"1.5", 0.5, true}, {"1.3", 0.5, false}, {"1.5", 0, false}} {
		graph, _ := herdOf(t, c.good)
		start, rayBy := keeping(t, graph, c.share)
		growing := rayBy(1)
		system := check.NewSystem(graph, []*check.Element{start, growing.Of()})
		system.Settle()
		if _, err := system.Unbounded(start, nil, []*check.Derivation{growing}); (err == nil) != c.holds {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
