package series

// mostCounted keeps a count of operations, which can double with each one, from overflowing.
const mostCounted = 1 << 40

// Operations counts those that the value in one period takes, with each use of a shared part. Time
// to evaluate or enclose the series grows with it. A constant and a table take none.
func (s Series) Operations() int {
	if s.node == nil {
		return 0
	}
	return s.node.operations
}

// madeOf counts the operations of a series that is no table, from its operands.
func (s Series) madeOf(operands ...Series) Series {
	if s.repeats() {
		return s
	}
	counted := *s.node
	counted.operations = 1
	for _, operand := range operands {
		counted.operations = min(counted.operations+operand.Operations(), mostCounted)
	}
	return of(&counted)
}

// Size is about how many numbers' worth of memory a series takes, apart from its operands.
func (s Series) Size() int {
	const ofNode, ofFormula, ofPhase = 16, 128, 16
	switch n := s.node; {
	case n == nil || n.isTime:
		return 0
	case n.cycle != nil:
		return ofNode + len(n.head) + len(n.cycle)
	case n.form != nil:
		return ofFormula + ofPhase*len(n.form.phases)
	}
	return ofFormula
}
