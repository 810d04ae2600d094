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
