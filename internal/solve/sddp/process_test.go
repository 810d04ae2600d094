package sddp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// A store is a stock with whole-number data. Its cost-to-go then has its corners at whole numbers, so the
// linear program has the value of a decision process on those.
type store struct {
	discount          float64
	size, start, most int
	delay             int  // of an order: 0 or 1
	isBefore          bool // the order does not know the period's draws
	canSpill, canLack bool
	holding, lacking  float64
	head              int         // periods before the data repeat
	demand            [][2][2]int // by period, weather and luck
	price             [2]float64  // by weather
	wet               [2]float64  // the chance of weather 1, by the last
	luck              float64
}

func drawStore(r *rand.Rand) store {
	s := store{
		discount: []float64{0.5, 0.9, 0.97}[r.IntN(3)], size: 1 + r.IntN(7), most: 2 + r.IntN(4), delay: r.IntN(2),
		isBefore: r.IntN(2) == 0, canSpill: r.IntN(2) == 0, canLack: r.IntN(3) > 0, holding: float64(r.IntN(12)) / 10, lacking: float64(5 + r.IntN(30)),
		head: r.IntN(3), price: [2]float64{float64(r.IntN(8) - 1), float64(1 + r.IntN(8))}, luck: []float64{0.5, 0.3, 1e-4}[r.IntN(3)],
	}
	s.start, s.wet = r.IntN(s.size+1), [2]float64{0.4, []float64{0.4, 0.9, 1}[r.IntN(3)]}
	for range s.head + 1 + r.IntN(3) {
		s.demand = append(s.demand, [2][2]int{{r.IntN(3), r.IntN(4)}, {r.IntN(4), r.IntN(5)}})
	}
	return s
}

func (s store) text() string {
	var table [2][2][]int
	for _, d := range s.demand {
		for k := range 4 {
			table[k/2][k%2] = append(table[k/2][k%2], d[k/2][k%2])
		}
	}
	list := strings.NewReplacer(" ", ", ").Replace
	or := func(is bool, text string) string { return map[bool]string{true: text}[is] }
	return fmt.Sprintf(`discount %v;
param demand{0..1, 0..1, t} := %s then repeat %d;
param price{0..1} := %s;
param wet{0..1} := %s;
random weather{t} ~ bernoulli(wet[weather[t-1]]), start 0;
random luck{t} ~ bernoulli(%v);
var order{t} >= 0, <= %d, start 1%s;
var stock{t} >= 0, <= %d, start %d;
var spill{t} >= 0%s;
var lack{t} >= 0, <= %s;
minimize total{t}: price[weather[t]] * order[t] + %v * stock[t] + %v * lack[t];
subject to balance{t}: stock[t] = stock[t-1] + order[t-%d] - demand[weather[t], luck[t], t] + lack[t] - spill[t];
`, s.discount, list(fmt.Sprint(table)), len(s.demand)-s.head, list(fmt.Sprint(s.price)), list(fmt.Sprint(s.wet)), s.luck, s.most, or(s.isBefore, ", before weather"),
		s.size, s.start, or(!s.canSpill, ", <= 0"), or(s.canLack, "demand[weather[t], luck[t], t] + ")+"0", s.holding, s.lacking, s.delay)
}

// A position is a state of the process: the period, the last weather, the stock and the last order.
type position struct{ period, weather, stock, ordered int }

// optimum is by value iteration.
func (s store) optimum() float64 {
	values := make([][2][8][6]float64, len(s.demand))
	for range int(math.Log(1e-13)/math.Log(s.discount))/(len(s.demand)-s.head) + 100 {
		for period := len(values) - 1; period >= 0; period-- {
			next := &values[period+1-(period+1)/len(values)*(len(values)-s.head)]
			for k := range 2 * (s.size + 1) * (s.delay*s.most + 1) {
				at := position{period, k % 2, k / 2 % (s.size + 1), k / 2 / (s.size + 1)}
				values[period][at.weather][at.stock][at.ordered] = s.backUp(at, next)
			}
		}
	}
	return values[0][0][s.start][s.delay]
}

func (s store) backUp(at position, next *[2][8][6]float64) float64 {
	var byOrder [6]float64
	informed := 0.0
	for k := range 4 {
		weather, luck := k/2, k%2
		chance, least := math.Abs(float64(1-weather)-s.wet[at.weather])*math.Abs(float64(1-luck)-s.luck), math.Inf(1)
		for order := 0; order <= s.most && chance > 0; order++ {
			cost := s.price[weather]*float64(order) + s.settle(at.stock+at.ordered+(1-s.delay)*order, s.demand[at.period][weather][luck], &next[weather], s.delay*order)
			byOrder[order], least = byOrder[order]+chance*cost, min(least, cost)
		}
		if chance > 0 {
			informed += chance * least
		}
	}
	if s.isBefore {
		return slices.Min(byOrder[:s.most+1])
	}
	return informed
}

// settle is the least cost of what is left once an order is made.
func (s store) settle(supply, demand int, next *[8][6]float64, ordered int) float64 {
	least := math.Inf(1)
	for stock := range s.size + 1 {
		lack := stock - supply + demand
		if lack > 0 && (!s.canLack || lack > demand) || lack < 0 && !s.canSpill {
			continue
		}
		least = min(least, s.holding*float64(stock)+s.lacking*float64(max(lack, 0))+s.discount*next[stock][ordered])
	}
	return least
}

func TestRandomStoresAgreeWithTheirDecisionProcess(t *testing.T) {
	t.Parallel()
	holdAgainst(t, 0.95, func(r *rand.Rand) trial {
		s := drawStore(r)
		return trial{text: s.text(), optimum: s.optimum()}
	})
}
