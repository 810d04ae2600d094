package randomlp

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Ratchet returns the text of a model that harvests a renewable stock under a rule of even flow. The rule binds
// forever, so no truncation comes near its optimum. Harvesting nothing is a plan, unless the rule has a season.
func Ratchet(seed uint64) string {
	d := &drawer{Rand: rand.New(rand.NewPCG(seed, 1))}
	choose := func(texts ...string) string { return texts[d.IntN(len(texts))] }
	return strings.Join([]string{
		fmt.Sprintf("discount %v;", pick(d, 0.6, 0.7, 0.8)),
		fmt.Sprintf("param season{t} := %s;", choose("1", "1", "[1, 0.75] then repeat", "[2, 0.5, 1, 1.25, 0.8] then repeat 3")),
		choose(d.forest(0), d.forest(1), d.fishery()),
		fmt.Sprintf("maximize income{t}: %s * harvest[t] - effort[t];", choose("9", "9", "9 * 1.03^t", "(5 + 4 * 0.9^t)", "(9 + sin(t))")),
		choose(
			"s.t. even{t: t > 1}: harvest[t] >= harvest[t-1];",
			"s.t. even{t: t > 1}: harvest[t] = harvest[t-1];",
			"s.t. even{t: t > 2}: harvest[t] >= harvest[t-2];",
			"s.t. even{t}: 0 <= harvest[t+1] - harvest[t] <= 3;",
			"s.t. even{t: t > 3}: harvest[t] + harvest[t-1] >= harvest[t-2] + harvest[t-3];",
			"s.t. even{t: t > 1}: harvest[t] - season[t] >= harvest[t-1] - season[t-1];",
			"var rise{t} >= 1, <= 4; s.t. even{t: t > 1}: harvest[t] = harvest[t-1] + rise[t] - 1;",
			"var level >= 0; s.t. least{t}: harvest[t] >= level; s.t. most{t}: harvest[t] <= 1.02 * level;",
		),
	}, "\n")
}

// forest has a fixed area by age, and what is cut leaves it after a delay. What dies is replanted.
func (d *drawer) forest(delay int) string {
	return fmt.Sprintf(`param A := %d; param survive := %v;
var area{a in 1..A, t} >= 0, start 1 + (%d * a) mod 7 + (if a = A then %d); var cut{1..A, t} >= 0, start 0;
let left{a in 1..A, t} := area[a,t-1] - cut[a,t-%d];
let effort{t} := sum{a in 1..A} cut[a,t];
let harvest{t} := season[t] * sum{a in 1..A} min(a * a, %d + a) * cut[a,t];
s.t. have{a in 1..A, t}: cut[a,t] <= area[a,t-%d];
s.t. plant{t}: area[1,t] = sum{a in 1..A} (area[a,t-1] - survive * left[a,t]);
s.t. age{a in 2..A, t}: area[a,t] = survive * (left[a-1,t] + (if a = A then left[A,t]));`,
		3+d.IntN(3), pick(d, 1, 1, 0.97), d.IntN(7), 10+d.IntN(40), delay, 4+d.IntN(9), 1-delay)
}

// fishery has a stock whose young join it some periods after they are born.
func (d *drawer) fishery() string {
	return fmt.Sprintf(`var stock{t} >= 0, start %d; var born{t} >= 0, <= %d, start 3; var effort{t} >= 0;
let harvest{t} := season[t] * effort[t];
s.t. breed{t}: born[t] <= %v * stock[t-1];
s.t. count{t}: stock[t] = stock[t-1] + born[t-%d] - effort[t];`,
		50+d.IntN(200), 3+d.IntN(6), pick(d, 0.1, 0.3), d.IntN(5))
}
