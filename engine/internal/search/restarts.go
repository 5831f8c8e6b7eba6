package search

// fewestConflicts is the least that an impatient episode lasts.
const fewestConflicts = 25

// glueAverages are moving averages over learnt clauses (Biere and Fröhlich, 2015).
type glueAverages struct {
	fast, slow float64
	// depth is the slow average of the level of conflicts.
	depth float64
	count float64
}

func (g *glueAverages) add(glue, depth int) {
	g.count++
	slowly := 1 / min(g.count, 4096)
	g.fast += (float64(glue) - g.fast) / min(g.count, 32)
	g.slow += (float64(glue) - g.slow) * slowly
	g.depth += (float64(depth) - g.depth) * slowly
}

func (g *glueAverages) worsening() bool { return g.fast > 1.1*g.slow }

// Luby returns term i, counted from 0, of 1 1 2 1 1 2 4 1 1 2 ...
func Luby(i int64) int64 {
	for i++; ; {
		size := int64(1)
		for size < i {
			size = 2*size + 1
		}
		if size == i {
			return (size + 1) / 2
		}
		i -= size / 2
	}
}
