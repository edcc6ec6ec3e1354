//go:build !linux

package agent

import "sync"

var monotonicClock = sync.OnceValue(processClock)
