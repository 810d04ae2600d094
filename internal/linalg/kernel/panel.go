package kernel

// AddScaled adds x·a[k] to sum[k].
func AddScaled(sum, a []float64, x float64) {
	a = a[:len(sum)]
	if len(sum) >= shortest && hasVectors {
		addScaledVector(sum, a, x)
		return
	}
	for k, y := range a {
		sum[k] += x * y
	}
}

// Products works on tiles of so many rows and columns.
const (
	TileHeight = 12
	TileWidth  = 4
)

// Products multiplies the first rows of a panel by the transpose of its first TileWidth. The panel has
// depth ≥ 1 columns that begin stride apart, and out gets columns that begin the returned height apart.
// That is rows rounded up to whole tiles, and both slices must have room for it.
func Products(out, panel []float64, rows, stride, depth int) (height int) {
	height = (rows + TileHeight - 1) / TileHeight * TileHeight
	out, panel = out[:TileWidth*height], panel[:(depth-1)*stride+height]
	if hasVectors {
		productsVector(out, panel, height, stride, depth)
	} else {
		productsGo(out, panel, height, stride, depth)
	}
	return height
}

func productsGo(out, panel []float64, height, stride, depth int) {
	for r := 0; r < height; r += 2 {
		var s00, s01, s02, s03, s10, s11, s12, s13 float64
		for at := 0; at < depth*stride; at += stride {
			x, y, top := panel[at+r], panel[at+r+1], (*[TileWidth]float64)(panel[at:])
			s00, s01, s02, s03 = s00+x*top[0], s01+x*top[1], s02+x*top[2], s03+x*top[3]
			s10, s11, s12, s13 = s10+y*top[0], s11+y*top[1], s12+y*top[2], s13+y*top[3]
		}
		out[r], out[height+r], out[2*height+r], out[3*height+r] = s00, s01, s02, s03
		out[r+1], out[height+r+1], out[2*height+r+1], out[3*height+r+1] = s10, s11, s12, s13
	}
}
