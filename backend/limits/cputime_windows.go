package limits

import (
	"syscall"
	"time"
)

// CPUTime is the user and system time of the process.
func CPUTime() time.Duration {
	var creation, exit, kernel, user syscall.Filetime
	process, _ := syscall.GetCurrentProcess()
	_ = syscall.GetProcessTimes(process, &creation, &exit, &kernel, &user) // it fails only on a bad handle
	return duration(kernel) + duration(user)
}

func duration(t syscall.Filetime) time.Duration {
	return time.Duration(int64(t.HighDateTime)<<32|int64(t.LowDateTime)) * 100 * time.Nanosecond
}
