package mdpfile

import (
	"iter"
)

// A grouper brings together the records that have the same key, in time that is linear in their number.
type grouper struct {
	keys   []int32 // by record
	counts []int32 // by key; 0 between calls
	spare  []int32
}

func newGrouper(keys []int32, different int) grouper {
	return grouper{keys: keys, counts: make([]int32, different)}
}

// runs reorders some records in place, and visits those of each key. Keys keep the order in
// which they first appear, and the records of a key keep theirs.
func (g *grouper) runs(records []int32) iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		g.gather(records)
		for rest := records; len(rest) > 0; {
			n := 1
			for n < len(rest) && g.keys[rest[n]] == g.keys[rest[0]] {
				n++
			}
			if !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// gather is a counting sort. Once a key has been given its room, its count is ^p for the next free place p.
func (g *grouper) gather(records []int32) {
	for _, record := range records {
		g.counts[g.keys[record]]++
	}
	g.spare = append(g.spare[:0], records...)
	var free int32
	for _, record := range g.spare {
		count := &g.counts[g.keys[record]]
		if *count > 0 {
			*count, free = ^free, free+*count
		}
		records[^*count] = record
		*count--
	}
	for _, record := range records {
		g.counts[g.keys[record]] = 0
	}
}
