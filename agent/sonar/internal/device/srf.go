package device

import (
	"context"
	"encoding/binary"
	"math"
	"time"

	"saraband/internal/wait"
)

// The write registers of an SRF.
const (
	srfCommand = 0
	srfGain    = 1
	srfRange   = 2
)

const (
	// srfMaxEcho is the distance of the farthest real echo. An SRF10 reports more when it hears
	// none.
	srfMaxEcho Millimetres = 6000
	// echoSpeed is the range that a millisecond of listening covers, in air.
	echoSpeed Millimetres = 172
)

// SRF is a Devantech SRF08 or SRF10. It pings only on command.
type SRF struct {
	I2C
	Gain byte

	reach Millimetres
}

// Set implements [Device]. The registers cannot be read back, so success means that the part was
// ready and acknowledged the writes.
func (s *SRF) Set(ctx context.Context, reach Millimetres) (Millimetres, error) {
	s.reach = reach
	return reach, retry(ctx, s.prepare)
}

// prepare checks that the part is ready and, unless it is off, writes the range and gain.
func (s *SRF) prepare() error {
	if _, err := s.last(); err != nil || s.reach == 0 {
		return err
	}
	register := byte(math.Round(float64(s.reach/SRFStep)) - 1)
	return s.write([]byte{srfRange, register}, []byte{srfGain, s.Gain})
}

// Ping implements [Device]. It writes the settings every time, since a brownout silently resets
// them.
func (s *SRF) Ping(ctx context.Context) (distance Millimetres, err error) {
	err = retry(ctx, func() error {
		if err := s.prepare(); err != nil {
			return err
		}
		return s.write([]byte{srfCommand, pingInCentimetres})
	})
	if err != nil {
		return 0, err
	}
	if err := wait.Sleep(ctx, time.Duration(1+s.reach/echoSpeed)*time.Millisecond); err != nil {
		return 0, err
	}
	err = retry(ctx, func() (err error) {
		distance, err = s.last()
		return err
	})
	if distance > srfMaxEcho {
		distance = 0
	}
	return distance, err
}

// last reads the latest echo. The firmware revision that comes before it is
// 0 or 255 while the part is ranging.
func (s *SRF) last() (Millimetres, error) {
	var registers [4]byte
	if err := s.write([]byte{0}); err != nil {
		return 0, err
	}
	if err := s.read(registers[:]); err != nil {
		return 0, err
	}
	if revision := registers[0]; revision == 0 || revision == 0xFF {
		return 0, errStaysBusy
	}
	return 10 * Millimetres(binary.BigEndian.Uint16(registers[2:])), nil
}
