package main

import (
	"errors"
	"os"
	"syscall"
)

var stopSignals = []os.Signal{os.Interrupt, syscall.SIGTERM}

// errorNoData is Windows' "the pipe is being closed".
const errorNoData = syscall.Errno(232)

// reportClosedPipes has nothing to do: Windows has no signal for them.
func reportClosedPipes() {}

func isClosedPipe(err error) bool {
	return errors.Is(err, syscall.ERROR_BROKEN_PIPE) || errors.Is(err, errorNoData)
}
