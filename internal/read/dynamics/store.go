package dynamics

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A memo keeps what has been built, each under all that it depends on, so that periods share what they can.
type memo[K comparable, V any] map[K]*memoEntry[V]

type memoEntry[V any] struct {
	value V
	used  int // in which round
}

// A store holds the pieces of periods. Each period that is built is one round.
type store struct {
	round int
	size  int // in bytes, of what has been added since the last forgetting

	layers   memo[layerKey, *layer]
	motions  memo[motionKey, *motion]
	products memo[productKey, *product]
	weighed  memo[weighedKey, *problem.Draw]
	arrivals memo[arrivalKey, []float64]
	expanded memo[expandedKey, problem.Draw]
	periods  memo[string, *builtPeriod]
	reached  memo[string, *frontier] // by the actions' data: the cases of a stream's first draw
	latest   map[*substage]*layer
}

type (
	layerKey struct {
		*substage
		cases *frontier
		data  string
	}
	motionKey struct {
		inputs *frontier
		data   string
	}
	productKey struct {
		cases  *frontier
		shapes string
	}
	weighedKey struct {
		*factor
		*motion
	}
	arrivalKey struct {
		*product
		costs *frontier
	}
	// An expandedKey is the first of a draw's probabilities, which tells it from all others.
	expandedKey *float64
)

// recall returns what a memo has under a key. If it has nothing, build makes that, and says its size.
func recall[K comparable, V any](s *store, known *memo[K, V], key K, build func() (value V, bytes int, err error)) (V, error) {
	entry := (*known)[key]
	if entry == nil {
		value, bytes, err := build()
		if err != nil {
			return value, err
		}
		if *known == nil {
			*known = memo[K, V]{}
		}
		const overhead = 400
		entry, s.size = &memoEntry[V]{value: value}, s.size+bytes+overhead
		(*known)[key] = entry
	}
	entry.used = s.round
	return entry.value, nil
}

func (known memo[K, V]) keep(round int) {
	maps.DeleteFunc(known, func(_ K, entry *memoEntry[V]) bool { return entry.used != round })
}

// forget drops all that the last round did not use.
func (s *store) forget() {
	s.layers.keep(s.round)
	s.motions.keep(s.round)
	s.products.keep(s.round)
	s.weighed.keep(s.round)
	s.arrivals.keep(s.round)
	s.expanded.keep(s.round)
	s.periods.keep(s.round)
	s.reached.keep(s.round)
	s.size = 0
}

// share makes a new layer use the arrays of its substage's latest wherever they are the same, and returns
// the bytes of the others. If it leads to the same cases, the later layers need not even be built.
func (s *store) share(of *substage, l *layer) (bytes int) {
	if s.latest == nil {
		s.latest = map[*substage]*layer{}
	}
	old := s.latest[of]
	if s.latest[of] = l; old == nil {
		return l.bytes()
	}
	if l.next.equal(old.next) {
		l.next = old.next
	} else {
		bytes = 8 * len(l.next.values)
	}
	return bytes + 4*(shared(&l.first, old.first)+shared(&l.target, old.target)) + 8*(shared(&l.number, old.number)+shared(&l.cost, old.cost))
}

// shared replaces a list by an older one if they are equal, and else returns its capacity.
func shared[T comparable](list *[]T, older []T) int {
	if !slices.Equal(*list, older) {
		return cap(*list)
	}
	*list = older
	return 0
}

func valuesAt(data []series.Series, t int) string {
	key := make([]byte, 0, 8*len(data))
	for _, d := range data {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(d.At(t)))
	}
	return string(key)
}
