package drift

import "slices"

// A stretch is the periods from first to last.
type stretch struct{ first, last int }

func (s stretch) length() int { return s.last - s.first + 1 }

// A chain divides the periods from 1 to end into stretches, in rising order, and the periods between them,
// which are written out.
type chain struct {
	stretches []stretch
	end       int
	cycle     int
	reach     int // how far apart the periods that one row reads can be
}

// fewestCycles is the length below which a stretch saves nothing over writing its periods out.
const fewestCycles = 2 * terms

func (c *chain) shortest() int { return fewestCycles*c.cycle + c.reach }

// joint is the number of periods between two stretches, in which a plan can change its course.
func (c *chain) joint() int { return c.cycle }

// cut divides a stretch into equal pieces with joints between them. Short pieces are written out.
func (c *chain) cut(s stretch, pieces int) (cut []stretch) {
	cycles := (s.length() + c.joint()) / c.cycle
	for k := range pieces {
		piece := stretch{s.first + k*cycles/pieces*c.cycle, s.first + (k+1)*cycles/pieces*c.cycle - c.joint() - 1}
		if k == pieces-1 {
			piece.last = s.last
		}
		if piece.length() >= c.shortest() {
			cut = append(cut, piece)
		}
	}
	return cut
}

// extend moves the end. The new periods are divided into parts that each reach twice as far as the one before, and
// further where the data ask for it.
func (c *chain) extend(data *survey, end, parts int) {
	first, last := c.end+1, end-c.reach-c.joint()
	for k := parts - 1; k >= 0; k-- {
		next := c.end + 1 + (last-c.end)>>k
		if smooth := data.smoothParts(c, stretch{first, next - 1}, data.allowed); len(smooth) > 0 {
			c.stretches = append(c.stretches, smooth...)
			first = smooth[len(smooth)-1].last + c.joint() + 1
		}
	}
	c.end = end
}

// begun is how many stretches begin in or before a period.
func (c *chain) begun(t int) int {
	count, _ := slices.BinarySearchFunc(c.stretches, t+1, func(s stretch, t int) int { return s.first - t })
	return count
}

func (c *chain) isStretched(t int) bool {
	count := c.begun(t)
	return count > 0 && t <= c.stretches[count-1].last
}

// periods is how many periods' worth of columns and rows a program over the chain has.
func (c *chain) periods() int {
	periods := c.end
	for _, s := range c.stretches {
		periods -= s.length() - terms*c.cycle
	}
	return periods
}

// A slot is the periods first, first+P, … that share their columns or rows in a program: one period that is
// written out, or one phase of a stretch.
type slot struct {
	first, count int
	index        int // the sum of the sizes of the slots before it
}

// size is how many numbers stand for one quantity throughout the slot.
func (s slot) size() int { return min(s.count, terms) }

// A timeline is slots that hold each period once, in the order of their first periods.
type timeline struct {
	slots []slot
	size  int // of all the slots
	cycle int
	last  int
}

// timeline covers the periods from 1 to last. A period t is part of a stretch if t-back and t+ahead lie in it.
func (c *chain) timeline(back, ahead, last int) *timeline {
	line, next := &timeline{cycle: c.cycle, last: last}, 1
	add := func(first, count int) {
		line.slots = append(line.slots, slot{first, count, line.size})
		line.size += min(count, terms)
	}
	writeOut := func(until int) {
		for ; next < until; next++ {
			add(next, 1)
		}
	}
	for _, s := range c.stretches {
		writeOut(s.first + back)
		for t := next; t < next+c.cycle; t++ {
			add(t, (s.last-ahead-t)/c.cycle+1)
		}
		next = s.last - ahead + 1
	}
	writeOut(last + 1)
	return line
}

// find returns the slot of period t, and how many cycles after its first period that is.
func (l *timeline) find(t int) (slot, int) {
	at, isFirst := slices.BinarySearchFunc(l.slots, t, func(s slot, t int) int { return s.first - t })
	if isFirst {
		return l.slots[at], 0
	}
	s := l.slots[at-l.cycle+(t-l.slots[at-l.cycle].first)%l.cycle]
	return s, (t - s.first) / l.cycle
}
