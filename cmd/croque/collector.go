package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// deferFirstCollection lets the heap reach 32 MB before the first collection.
// Loading keeps most of what it allocates, so the runtime's early cycles, from
// 4 MB on, only cost time; search allocates next to nothing. Later cycles keep
// the usual pace, which bounds the memory of large models.
func deferFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(800)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
