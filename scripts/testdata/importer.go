// Importer uses each public package from a module of its own, for check-release.sh.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/shadowlp/shadowlp"
	"github.com/shadowlp/shadowlp/lp"
	"github.com/shadowlp/shadowlp/mdp"
)

func main() {
	ctx := context.Background()
	model := must(shadowlp.Load("production.shadow", shadowlp.LoadOptions{}))
	plan := must(shadowlp.Solve(ctx, model, shadowlp.Options{}))

	// 1/2 + 1/4 + … = 1
	halves := must(lp.Solve(ctx, lp.Problem{
		Block: func(n int) (lp.Block, error) {
			return lp.Block{
				Columns: []lp.Column{lp.NonNegative(math.Ldexp(1, -n))},
				Rows:    []lp.Row{lp.Equal(1, lp.Term{Coef: 1, Block: n})},
			}, nil
		},
		Tail:       func(n int) (least, most float64) { return 0, math.Ldexp(1, -n) },
		Extendable: true,
	}, lp.Options{}))

	// 3 / (1 - 0.75) = 12
	stay := mdp.Period{{{Amount: 3, Next: []mdp.Outcome{{State: 0, Probability: 1}}}}}
	steady := must(mdp.Solve(ctx, mdp.Problem{
		Process: mdp.ProcessFunc(func(int) (mdp.Period, error) { return stay, nil }),
		Tail:    mdp.Repeats(0, 1), Discount: 0.75,
	}, mdp.Options{}))

	fmt.Printf("%.2f %.2f %.2f\n", plan.Value, halves.Value, steady.Value)
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
