package kernel

// A Table holds vectors of one length, in blocks that suit a search for the least product with another.
// The zero value is empty.
type Table struct {
	blocks []float64 // entry i of a block's vector k is at i·block + k; the last is filled up with zeros
	size   int
}

// block is how many vectors lie side by side, and Lanes how many parts a search treats them in.
const (
	block = 16
	Lanes = 4
)

// Append adds a vector.
func (t *Table) Append(vector []float64) {
	if t.size%block == 0 {
		t.blocks = append(t.blocks, make([]float64, block*len(vector))...)
	}
	own := t.blocks[len(t.blocks)-block*len(vector)+t.size%block:]
	for i, x := range vector {
		own[i*block] = x
	}
	t.size++
}

// Reset removes all vectors.
func (t *Table) Reset() { t.blocks, t.size = t.blocks[:0], 0 }

// Least finds, among the vectors k with each remainder k mod Lanes, one whose product with the weights is
// least. It gives -1 where no product is below a ceiling, which must be 0 or less.
func (t *Table) Least(weights []float64, ceiling float64) (found [Lanes]int, least [Lanes]float64) {
	span := block * len(weights)
	found, least = [Lanes]int{-1, -1, -1, -1}, [Lanes]float64{ceiling, ceiling, ceiling, ceiling}
	search := func(start, lane int) {
		for k := lane; k < block; k += Lanes {
			product := 0.0
			for i, weight := range weights {
				product += weight * t.blocks[start+i*block+k]
			}
			if product < least[lane] {
				found[lane], least[lane] = start/len(weights)+k, product
			}
		}
	}
	if !hasVectors || t.size <= block {
		for start := 0; start < len(t.blocks); start += span {
			for lane := range Lanes {
				search(start, lane)
			}
		}
		return found, least
	}
	rough, ends := least, [Lanes]int{}
	leastProductsVector(t.blocks[:len(t.blocks)/span*span], weights, &rough, &ends)
	for lane, end := range ends {
		if end > 0 {
			search(end-span, lane)
		}
	}
	return found, least
}
