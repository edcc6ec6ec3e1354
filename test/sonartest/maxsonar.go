package sonartest

import (
	"sync"
	"testing"
	"time"
)

const maxSonarBanner = "HRXL-MaxSonar-WRL\rPN:MB7386\rCopyright 2011-2013\rMaxBotix Inc.\rRoHS 1.8b090  0713\rTempI\r"

// MaxSonar is a MaxBotix part on a pty. It runs free while its pin 4 is high or
// floats, and takes one reading for a pulse.
type MaxSonar struct {
	*Port

	mu                 sync.Mutex
	frame              string
	noisy              bool
	powered, fresh     bool
	running, triggered bool
	pings              []time.Time
}

// NewMaxSonar wires a part's pin 4 to a line. It has a cycle of 49 ms, and
// reports frame, such as "R123\r".
func NewMaxSonar(t testing.TB, gpio *GPIO, pin4 int, frame string) *MaxSonar {
	t.Helper()
	m := &MaxSonar{Port: newPort(t, func([]byte) {}), frame: frame, powered: true, fresh: true}
	m.Plug()
	gpio.watch(pin4, func(level int) {
		m.change(func() { m.running, m.triggered = level != 0, m.powered && (m.triggered || level == 1) })
	})
	var worker sync.WaitGroup
	stop := make(chan struct{})
	worker.Go(func() { m.run(stop) })
	t.Cleanup(func() {
		close(stop)
		worker.Wait()
	})
	return m
}

func (m *MaxSonar) change(do func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	do()
}

// SupplyFrom puts the part's supply behind a line that switches it on when high.
func (m *MaxSonar) SupplyFrom(gpio *GPIO, line int) {
	gpio.watch(line, func(level int) { m.Power(level == 1) })
}

// Power connects or cuts the supply. The first reading after that follows a banner.
func (m *MaxSonar) Power(on bool) {
	m.change(func() { m.fresh, m.powered = m.fresh || !m.powered, on })
}

// Report sets the bytes of each reading from now on.
func (m *MaxSonar) Report(frame string) { m.change(func() { m.frame = frame }) }

// Noisy makes each reading follow the banner and stray bytes, and arrive in pieces.
func (m *MaxSonar) Noisy() { m.change(func() { m.noisy = true }) }

// Pings returns when the part has pinged.
func (m *MaxSonar) Pings() (pings []time.Time) {
	m.change(func() { pings = append(pings, m.pings...) })
	return pings
}

func (m *MaxSonar) run(stop <-chan struct{}) {
	const cycle = 49 * time.Millisecond
	for {
		select {
		case <-stop:
			return
		case <-time.After(2 * time.Millisecond):
		}
		if out, noisy := m.ping(); out != "" {
			time.Sleep(cycle)
			if noisy {
				dribble([]byte(out), m.send)
			} else {
				m.send([]byte(out))
			}
		}
	}
}

// ping returns what a cycle that starts now will send, if one does start.
func (m *MaxSonar) ping() (out string, noisy bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.powered || !m.running && !m.triggered {
		return "", false
	}
	if m.fresh || m.noisy {
		out = maxSonarBanner
	}
	if m.noisy {
		out += "\x00\x9bR9\rR12x4\r\xff"
	}
	m.fresh, m.triggered, m.pings = false, false, append(m.pings, time.Now())
	return out + m.frame, m.noisy
}
