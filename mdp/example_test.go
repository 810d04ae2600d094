package mdp_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/shadowlp/shadowlp/mdp"
)

func certainly(state int) []mdp.Outcome { return []mdp.Outcome{{State: state, Probability: 1}} }

// A machine that works earns 10, and breaks one time in five. A broken one can be left, or mended for 12.
func ExampleSolve() {
	const working, broken = 0, 1
	machine := mdp.Period{
		working: {{Amount: 10, Next: []mdp.Outcome{{State: working, Probability: 0.8}, {State: broken, Probability: 0.2}}}},
		broken:  {{Amount: 0, Next: certainly(broken)}, {Amount: -12, Next: certainly(working)}},
	}
	result, err := mdp.Solve(context.Background(), mdp.Problem{
		Process: mdp.ProcessFunc(func(int) (mdp.Period, error) { return machine, nil }),
		Tail:    mdp.Repeats(0, 1), Discount: 0.9, Start: broken, Maximize: true,
	}, mdp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: action %d is worth %.4f\n", result.Status, result.Decision.Action, result.Value)
	// Output: optimal: action 1 is worth 47.7966
}

// A tree gains 1 in timber each year, and its price rises by 2%. In year n it can be of any age below
// n, so each period has one state more than the last.
func ExampleBounded() {
	forest := func(n int) (mdp.Period, error) {
		period := make(mdp.Period, n)
		for age := range period {
			felled := math.Pow(1.02, float64(n-1)) * (math.Min(float64(age), 30) - 2)
			period[age] = []mdp.Action{{Next: certainly(age + 1)}, {Amount: felled, Next: certainly(0)}}
		}
		return period, nil
	}
	result, err := mdp.Solve(context.Background(), mdp.Problem{
		Process: mdp.ProcessFunc(forest), Tail: mdp.Bounded(-2, 28, 1.02), Discount: 0.9, Maximize: true,
	}, mdp.Options{Periods: 10})
	if err != nil {
		log.Fatal(err)
	}
	age := 0
	for result.Policy[age][age].Action == 0 {
		age++
	}
	fmt.Printf("fell at age %d, for %.4f in all\n", age, result.Value)
	// Output: fell at age 9, for 5.6369 in all
}

// Only three prices are known, but they are enough to prove that today is the time to stock up.
func ExampleUnknown() {
	prices := []float64{2, 9, 5}
	shop := func(n int) (mdp.Period, error) {
		price := prices[n-1]
		return mdp.Period{
			{{Amount: price, Next: certainly(0)}, {Amount: 2 * price, Next: certainly(1)}}, // none in stock: buy one, or two
			{{Amount: 0, Next: certainly(0)}, {Amount: price, Next: certainly(1)}},         // one in stock: buy none, or one
		}, nil
	}
	result, err := mdp.Solve(context.Background(), mdp.Problem{
		Process: mdp.ProcessFunc(shop), Tail: mdp.Unknown(len(prices), 0, 20), Discount: 0.9,
	}, mdp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Decision.Action, result.Decision.ForecastHorizon)
	// Output: optimal 1 2
}
