package continuation

import (
	"fmt"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
)

// givenLayout takes the periods from a time file. That leaves open which columns of two periods are
// the same variable: their names may tell, and otherwise their order does.
func (f *file) givenLayout(byNames bool) *layout {
	l := f.newLayout()
	l.periods, l.source, l.titles = len(f.Periods.Names), "the one that the time file gives", map[stem]string{}
	l.labels = func(skipped int) *calendar.Calendar { return &calendar.Calendar{Names: f.Periods.Names[skipped:]} }
	for j, t := range f.Periods.Column {
		if !f.isSlack[j] {
			l.columns[j].period = t
		}
	}
	for i, t := range f.Periods.Row {
		l.rows[i].period = t
	}
	if byNames {
		findStems(f.columnGroups, l.columns)
		findStems(f.rowGroups, l.rows)
	}
	l.matchByOrder()
	l.dropStarts(0)
	return l
}

// findStems gives stems to each group that has a number which keeps pace with the periods. One
// that lags behind at the start, as in stock(0), is left to matchByOrder.
func findStems(groups []*group, places []place) {
	for _, g := range groups {
		for _, r := range slices.Backward(g.readings) {
			if keepsPace(r, places) {
				for m, k := range r.members {
					places[k].stem = r.stem(m)
				}
				break
			}
		}
	}
}

func keepsPace(r *reading, places []place) bool {
	periodOf, tickOf := map[int64]int{}, map[int]int64{}
	for m, k := range r.members {
		periodOf[r.ticks[m]], tickOf[places[k].period] = places[k].period, r.ticks[m]
	}
	for m, k := range r.members {
		if periodOf[r.ticks[m]] != places[k].period || tickOf[places[k].period] != r.ticks[m] {
			return false
		}
	}
	return len(periodOf) > 1
}

// matchByOrder takes the k-th columns without a stem, of periods that have equally many, for one
// variable. A first period that has more may hold start values, and things decided once.
func (l *layout) matchByOrder() {
	lists := l.byPeriod()
	for t := range lists {
		lists[t] = slices.DeleteFunc(lists[t], func(j int) bool { return l.columns[j].stem != stem{} })
	}
	if l.periods > l.Cycle && len(lists[1]) > len(lists[1+l.Cycle]) {
		lists[1] = slices.DeleteFunc(lists[1], func(j int) bool {
			_, last := l.readers(j, l.Periods.Row)
			isOnce := l.isFixed(j) || (last > l.periods-l.Cycle && l.periods > 2) || len(lists[1+l.Cycle]) == 0
			if isOnce {
				l.columns[j] = place{}
			}
			return isOnce
		})
	}
	for _, list := range lists[1:] {
		for k, j := range list {
			s := stem{after: fmt.Sprintf("\x00%d of %d", k, len(list))}
			l.columns[j].stem = s
			if l.titles[s] == "" {
				l.titles[s] = l.Cols.Names[j]
			}
		}
	}
}
