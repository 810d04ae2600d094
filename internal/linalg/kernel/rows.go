package kernel

import "math"

// ExpectEach sets result[k] to the Expect of row k of a compressed matrix, to the last bit.
func ExpectEach(result []float64, start, index []int32, weight, value []float64) {
	weight = weight[:len(index)]
	e := int(start[0])
	for k, last := range start[1:][:len(result)] {
		end := int(last)
		if end-e >= shortest {
			result[k], e = Expect(index[e:end], weight[e:end], value), end
			continue
		}
		var even, odd float64
		for ; e+1 < end; e += 2 {
			even += weight[e] * value[index[e]]
			odd += weight[e+1] * value[index[e+1]]
		}
		if e < end {
			even += weight[e] * value[index[e]]
		}
		result[k], e = even+odd, end
	}
}

// LeastEach sets result[k] to the LeastSum of the entries from start[k] to start[k+1]-1.
func LeastEach(result []float64, start, index []int32, cost, value []float64) {
	const long = 4 * shortest
	cost = cost[:len(index)]
	e := int(start[0])
	for k, last := range start[1:][:len(result)] {
		end := int(last)
		if end-e >= long {
			result[k], e = LeastSum(index[e:end], cost[e:end], value), end
			continue
		}
		least := math.Inf(1)
		for ; e < end; e++ {
			least = min(least, cost[e]+value[index[e]])
		}
		result[k] = least
	}
}

// Mix multiplies by the Kronecker product of a compressed matrix with an identity of some width. It sets the results
// from one place on: that at row·width + i is constants[row] + Σ weight[e]·value[index[e]·width + i], over the row's
// entries. The constants may be nil.
func Mix(result []float64, at int, start, index []int32, weight, value, constants []float64, width int) {
	for len(result) > 0 {
		row, i := at/width, at%width
		rows, each := len(result)/width, width
		if i > 0 || rows == 0 { // part of a row
			rows, each = 1, min(width-i, len(result))
		}
		var own []float64
		if constants != nil {
			own = constants[row : row+rows]
		}
		mix := mixGo
		if hasVectors {
			mix = mixVector
		}
		mix(result[:rows*each], start[row:row+rows+1], index, weight, value[min(i, len(value)):], own, each, width)
		result, at = result[rows*each:], at+rows*each
	}
}

func mixGo(result []float64, start, index []int32, weight, value, constants []float64, width, stride int) {
	for row, end := range start[1:] {
		own := result[row*width:][:width]
		clear(own)
		for i := 0; constants != nil && i < width; i++ {
			own[i] = constants[row]
		}
		for e := start[row]; e < end; e++ {
			AddScaled(own, weight[e], value[int(index[e])*stride:])
		}
	}
}
