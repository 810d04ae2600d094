package continuation

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
)

// A place is where a column or a row lies in time.
type place struct {
	stem   stem // what it shares with its like in other periods; zero for a row that has only its form to show
	period int  // from 1; 0 for a column decided once, and for a row whose period is not known
}

// A layout is one way to place a file's columns and rows.
type layout struct {
	*file
	columns, rows []place
	periods       int
	source        string // what the period is taken to be

	labels func(skipped int) *calendar.Calendar // of the periods after so many
	starts int                                  // the leading periods that were found to hold start values
	titles map[stem]string                      // the names of stems that do not spell their own
}

func (f *file) newLayout() *layout {
	return &layout{file: f, columns: make([]place, f.Cols.Len()), rows: make([]place, f.Rows.Len())}
}

func (l *layout) calendar() *calendar.Calendar { return l.labels(l.starts) }

func (l *layout) title(s stem) string {
	if title, ok := l.titles[s]; ok {
		return title
	}
	return s.String()
}

// reaches gives the period of each row's latest column.
func (l *layout) reaches() []int {
	reaches := make([]int, l.Rows.Len())
	for i := range reaches {
		for j := range l.entries(i) {
			reaches[i] = max(reaches[i], l.columns[j].period)
		}
	}
	return reaches
}

// byPeriod lists the columns of each period, after those that have none.
func (l *layout) byPeriod() [][]int {
	lists := make([][]int, l.periods+1)
	for j, p := range l.columns {
		lists[p.period] = append(lists[p.period], j)
	}
	return lists
}

// dropStarts takes leading periods that only hold start values, such as stock(0), out of time.
// Such a period has only fixed columns, and fewer than it will have a cycle later, unless it is one
// of the first few, whose numbers are below 1. Period 0 may also have fewer columns and no costs.
func (l *layout) dropStarts(belowOne int) {
	columns := l.byPeriod()
	isFree := func(j int) bool { return !l.isFixed(j) }
	costs := func(j int) bool { return l.Cols.Cost[j] != 0 }
	for t := 1; t <= l.periods-l.Cycle; t++ {
		isNarrow, allFixed := len(columns[t]) < len(columns[t+l.Cycle]), !slices.ContainsFunc(columns[t], isFree)
		isStart := (allFixed && (isNarrow || t <= belowOne)) || (isNarrow && t == belowOne && !slices.ContainsFunc(columns[t], costs))
		if !isStart {
			break
		}
		l.starts = t
	}
	l.periods -= l.starts
	for _, places := range [][]place{l.columns, l.rows} {
		for k := range places {
			places[k].period -= l.starts
			if places[k].period < 1 {
				places[k] = place{}
			}
		}
	}
}
