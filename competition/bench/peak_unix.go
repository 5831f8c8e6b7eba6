//go:build unix

package main

import (
	"os"
	"runtime"
	"syscall"
)

// peakBytes returns the most memory that a process, or any one of its children, has held. It is 0 if none was started.
func peakBytes(ended *os.ProcessState) int64 {
	if ended == nil {
		return 0
	}
	peak := ended.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak << 10
}
