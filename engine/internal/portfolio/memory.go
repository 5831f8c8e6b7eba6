package portfolio

import (
	"runtime/debug"
	"runtime/metrics"
)

// memoryWatch keeps a solve within its memory limit.
type memoryWatch struct{ work int64 }

const (
	workBetweenLooks = 10_000_000
	shedShare        = 0.8
	stopShare        = 0.92
)

func (m *memoryWatch) check(b *board, work int64, main *seat, others []*seat) {
	if m.work += work; b.MemoryLimit == 0 || m.work < workBetweenLooks {
		return
	}
	m.work = 0
	if memoryInUse() < shedShare*float64(b.MemoryLimit) {
		return
	}
	for _, st := range append([]*seat{main}, others...) {
		if st != nil {
			st.Shed()
		}
	}
	debug.FreeOSMemory()
	if memoryInUse() > stopShare*float64(b.MemoryLimit) {
		b.logf("stopping near the memory limit")
		b.stop.Store(true)
	}
}

func memoryInUse() float64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}
