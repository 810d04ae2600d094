package mdpfile

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/samber/lo"
)

func TestGrouperKeepsTheOrderOfTheFile(t *testing.T) {
	const different = 7
	random := rand.New(rand.NewPCG(1, 2))
	keys := lo.Times(200, func(int) int32 { return random.Int32N(different) })
	g := newGrouper(keys, different)
	for range 100 { // one grouper serves many calls
		records := lo.Times(1+random.IntN(30), func(int) int32 { return random.Int32N(int32(len(keys))) })
		want := lo.PartitionBy(records, func(record int32) int32 { return keys[record] })
		if got := slices.Collect(g.runs(slices.Clone(records))); !reflect.DeepEqual(got, want) {
			t.Fatalf("%v is grouped as %v, not %v", records, got, want)
		}
	}
}
