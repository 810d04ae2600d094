package lp_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/shadowlp/shadowlp/lp"
)

// tree is the binary tree of Ghate, Sharma and Smith. Each node at depth d has a supply of 4^-d, and
// passes all that it gets up, at a cost of 4^-d a unit, or down for nothing. Block n holds depth n-1:
// column 2k is the up arc of its node k, and column 2k+1 the down arc.
func tree() lp.Problem {
	return lp.Problem{
		Block: func(n int) (block lp.Block, _ error) {
			size := math.Pow(4, float64(1-n))
			for k := range 1 << (n - 1) {
				balance := lp.Equal(size, lp.Term{Coef: 1, Block: n, Column: 2 * k}, lp.Term{Coef: 1, Block: n, Column: 2*k + 1})
				if n > 1 {
					balance.Terms = append(balance.Terms, lp.Term{Coef: -1, Block: n - 1, Column: k})
				}
				block.Columns = append(block.Columns, lp.NonNegative(size), lp.NonNegative(0))
				block.Rows = append(block.Rows, balance)
			}
			return block, nil
		},
		// All the supplies come to 2, so no more than that crosses any depth.
		Tail:       func(n int) (least, most float64) { return 0, 2 * math.Pow(4, float64(-n)) * 4 / 3 },
		Extendable: true,
	}
}

func Example_binaryTree() {
	result, err := lp.Solve(context.Background(), tree(), lp.Options{Tolerance: 1e-6})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.5f; the root sends %.0f down\n", result.Status, result.Value, result.X[0][1])
	// Output: optimal at 0.00000; the root sends 1 down
}

// A unit of flow goes along an endless line of nodes. From node n it can step to n+1 for 2·0.9^(n-1),
// or jump to n+2 for 3·0.9^(n-1); but a jump carries only 0.75.
func Example_networkFlow() {
	const step, jump = 0, 1
	line := lp.Problem{
		Block: func(n int) (lp.Block, error) {
			balance := lp.Equal(0, lp.Term{Coef: 1, Block: n, Column: step}, lp.Term{Coef: 1, Block: n, Column: jump})
			if n == 1 {
				balance.Lower, balance.Upper = 1, 1
			}
			for arc := step; arc <= jump && n-arc > 1; arc++ {
				balance.Terms = append(balance.Terms, lp.Term{Coef: -1, Block: n - arc - 1, Column: arc})
			}
			money := math.Pow(0.9, float64(n-1))
			return lp.Block{Columns: []lp.Column{lp.NonNegative(2 * money), {Cost: 3 * money, Upper: 0.75}}, Rows: []lp.Row{balance}}, nil
		},
		Tail:       func(n int) (least, most float64) { return 0, 3 * math.Pow(0.9, float64(n)) / (1 - 0.9) },
		Extendable: true,
	}
	result, err := lp.Solve(context.Background(), line, lp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	// A quarter steps once, and from then on all of it jumps: 0.75·J + 0.25·(2 + 0.9·J), with J = 3/(1-0.81).
	fmt.Printf("%s at %.6f; from node 1, %.2f\n", result.Status, result.Value, result.X[0])
	// Output: optimal at 15.894737; from node 1, [0.25 0.75]
}

// An endless chain of goods, with a demand of 1 for the first. Making a unit of good n takes 1 of labour
// and half a unit of good n+1 or, by hand, 1.5 of labour and a fifth of a unit.
func Example_leontief() {
	economy := lp.Problem{
		Block: func(n int) (lp.Block, error) {
			made := []lp.Term{{Coef: 1, Block: n, Column: 0}, {Coef: 1, Block: n, Column: 1}}
			row := lp.Equal(1, made...)
			if n > 1 {
				row = lp.Equal(0, append(made, lp.Term{Coef: -0.5, Block: n - 1, Column: 0}, lp.Term{Coef: -0.2, Block: n - 1, Column: 1})...)
			}
			return lp.Block{Columns: []lp.Column{lp.NonNegative(1), lp.NonNegative(1.5)}, Rows: []lp.Row{row}}, nil
		},
		// No more than 2^-n of good n+1 is ever needed.
		Tail:       func(n int) (least, most float64) { return 0, 1.5 * 2 * math.Pow(0.5, float64(n)) },
		Extendable: true,
	}
	result, err := lp.Solve(context.Background(), economy, lp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	// By hand a unit holds 1.5/(1-0.2) of labour in all, and by machine 1/(1-0.5).
	fmt.Printf("%s at %.6f; good 1 has the price %.6f\n", result.Status, result.Value, result.Prices[0][0])
	// Output: optimal at 1.875000; good 1 has the price 1.875000
}
