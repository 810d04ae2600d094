package whole_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/samber/lo"
)

// A shop has a stock with whole data, a machine that is on or off, and lots that arrive late and also serve for a while.
// Given those, what is left is a flow, with an optimum in whole numbers. So the program has the value of a decision process.
type shop struct {
	discount, growth float64 // of the costs
	sign             float64
	head             int
	demand, need     []int
	fee              []float64

	size, start, capacity, least int
	lot, mostLots, delay, life   int
	rests, canLack, choosesSize  bool

	holding, making, starting, price, hiring, serves, rent float64
}

func drawShop(r *rand.Rand) shop {
	tenths := func(n int) float64 { return float64(r.IntN(n)) / 10 }
	s := shop{
		discount: []float64{0.5, 0.8, 0.95}[r.IntN(3)], growth: []float64{1, 1, 1, 1.02}[r.IntN(4)], sign: []float64{1, 1, -1}[r.IntN(3)], head: r.IntN(3),
		size: 1 + r.IntN(9), capacity: r.IntN(9), least: r.IntN(2) * r.IntN(4), lot: r.IntN(6), mostLots: r.IntN(3), delay: r.IntN(3), life: 1 + r.IntN(3),
		rests: r.IntN(4) == 0, canLack: r.IntN(3) == 0, choosesSize: r.IntN(5) == 0,
		holding: tenths(20), making: tenths(30) - 0.5, starting: float64(r.IntN(2)) * tenths(80), price: tenths(100), hiring: tenths(40), serves: 1 + tenths(30), rent: tenths(50),
	}
	s.start = r.IntN(s.size + 1)
	for range s.head + 1 + r.IntN(3) {
		s.demand, s.need, s.fee = append(s.demand, r.IntN(5)), append(s.need, r.IntN(7)), append(s.fee, tenths(150))
	}
	return s
}

func (s shop) text() string {
	list, cycle := strings.NewReplacer(" ", ", ").Replace, len(s.demand)-s.head
	return fmt.Sprintf(`discount %v;
param demand{t} := %s then repeat %d;
param need{t} := %s then repeat %[3]d;
param fee{t} := %[5]s then repeat %[3]d;
var size integer, >= %[6]d, <= %d;
var on{t} binary, start 0;
var lots{t} integer, >= 0, <= %d, start 0;
var make{t} >= 0;
var stock{t} >= 0, <= %[7]d, start %[9]d;
var lack{t} >= 0, <= %[10]s;
var hire{t} >= 0;
%s total{t}: %v * %v^(t-1) * (fee[t] * on[t] + %v * max(0, on[t] - on[t-1]) + %v * make[t] + %v * stock[t] + 20 * lack[t]
	+ %v * lots[t] + %v * hire[t] + (t = 1) * %v * size);
subject to balance{t}: stock[t] = stock[t-1] + make[t] + %d * lots[t-%d] + lack[t] - demand[t];
subject to most{t}: make[t] <= %d * on[t];
subject to least{t}: make[t] >= %d * on[t];
subject to rest{t}: on[t] + on[t-1] <= %d;
subject to cover{t}: %v * sum{a in 0..%d} lots[t-a] + hire[t] >= need[t];
%s`, s.discount, list(fmt.Sprint(s.demand)), cycle, list(fmt.Sprint(s.need)), list(fmt.Sprint(s.fee)), lo.Ternary(s.choosesSize, 0, s.size), s.size, s.mostLots, s.start,
		lo.Ternary(s.canLack, "demand[t]", "0"), lo.Ternary(s.sign > 0, "minimize", "maximize"), s.sign, s.growth, s.starting, s.making, s.holding, s.price, s.hiring, s.rent,
		s.lot, s.delay, s.capacity, s.least, lo.Ternary(s.rests, 1, 2), s.serves, s.life-1, lo.Ternary(s.choosesSize, "subject to room{t}: stock[t] <= size;", ""))
}

// A position is a state of the process: the stock, whether the machine was on, and the last two periods' lots.
type position struct {
	stock, on int
	lots      [2]int
}

// moves passes on each way out of a position, in a period of the data.
func (s shop) moves(at position, period, size int, move func(to position, cost float64)) {
	for choice := range 2 * (s.mostLots + 1) {
		on, lots := choice%2, [3]int{choice / 2, at.lots[0], at.lots[1]}
		fixed := s.fee[period]*float64(on) + s.starting*float64(max(0, on-at.on)) + s.price*float64(lots[0]) +
			s.hiring*max(0, float64(s.need[period])-s.serves*float64(lo.Sum(lots[:s.life])))
		for made := s.least * on; made <= s.capacity*on && (!s.rests || on+at.on < 2); made++ {
			for lack := range 1 + lo.Ternary(s.canLack, s.demand[period], 0) {
				if stock := at.stock + made + s.lot*lots[s.delay] + lack - s.demand[period]; stock >= 0 && stock <= size {
					move(position{stock, on, [2]int(lots[:2])}, fixed+s.making*float64(made)+s.holding*float64(stock)+20*float64(lack))
				}
			}
		}
	}
}

// optimum is by the cheapest way to each position, for so many periods that the rest cannot count.
func (s shop) optimum(horizon int) (least float64, fails int) {
	least, factor := math.Inf(1), s.discount*s.growth
	periods := lo.Ternary(horizon > 0, horizon, max(200, int(math.Log(1e-14)/math.Log(factor))))
	for size := lo.Ternary(s.choosesSize, 0, s.size); size <= s.size; size++ {
		costs, weight, period, t := map[position]float64{{stock: s.start}: s.rent * float64(size)}, 1.0, 0, 0
		for ; t < periods && len(costs) > 0; t, weight = t+1, weight*factor {
			next := map[position]float64{}
			for at, before := range costs {
				s.moves(at, period, size, func(to position, cost float64) {
					if known, isKnown := next[to]; !isKnown || before+weight*cost < known {
						next[to] = before + weight*cost
					}
				})
			}
			costs, period = next, lo.Ternary(period+1 == len(s.demand), s.head, period+1)
		}
		for _, cost := range costs {
			least = min(least, cost)
		}
		fails = max(fails, t)
	}
	return least, fails
}

func shopTrial(s shop, horizon int) trial {
	c := trial{name: "model", text: s.text(), horizon: horizon, sign: s.sign}
	c.optimum, c.fails = s.optimum(horizon)
	return c
}

func TestRandomShopsAgreeWithTheirDecisionProcess(t *testing.T) {
	t.Parallel()
	holdAgainst(t, 0.9, 1e-3, func(r *rand.Rand) trial { return shopTrial(drawShop(r), 0) })
}

func TestRandomTruncationsAgreeWithTheirDecisionProcess(t *testing.T) {
	t.Parallel()
	holdAgainst(t, 0.97, 1e-9, func(r *rand.Rand) trial { return shopTrial(drawShop(r), 1+r.IntN(16)) })
}
