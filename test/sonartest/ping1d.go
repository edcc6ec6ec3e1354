package sonartest

import (
	"bytes"
	"encoding/binary"
	"net"
	"slices"
	"sync"
	"testing"
	"time"
)

var le = binary.LittleEndian

// Ping1D is a Blue Robotics echosounder. Like a real one it starts out pinging,
// with a range of its own choice.
type Ping1D struct {
	// Port is set for one on a pty, and Address for one on UDP.
	*Port
	Address string

	mu       sync.Mutex
	quirks   Quirks
	received []byte
	parsed   int // of received
	ranges   []Range
	settings map[uint16][]byte // by the id that sets each

	distance   uint32
	confidence uint16
	number     uint32
	pinged     time.Time
}

// Quirks are ways in which a Ping1D or its link can behave.
type Quirks struct {
	Acks        bool // acknowledges each setting
	Noisy       bool // puts junk and unasked messages around answers, and splits them
	Dead        bool // neither receives nor answers
	Stalled     bool // answers, but takes no readings
	IgnoreRange bool // silently ignores a new range
	RefuseRange bool // answers any range with a nack
	LoseEvery   int  // loses every nth message sent to it

	heard int
}

// A Range is the payload of a set_range message, in millimetres.
type Range struct{ Start, Length uint32 }

const (
	setRange    = 1001
	setSpeed    = 1002
	setAuto     = 1003
	setInterval = 1004
	setGain     = 1005
	setEnable   = 1006
)

// reports gives the setting that each message reports.
var reports = map[uint16]uint16{1204: setRange, 1203: setSpeed, 1205: setAuto, 1206: setInterval, 1207: setGain, 1215: setEnable}

// NewPing1DSerial starts a Ping1D on a pty.
func NewPing1DSerial(t testing.TB) *Ping1D {
	t.Helper()
	p := &Ping1D{}
	p.Reset()
	p.Port = newPort(t, func(data []byte) { p.receive(data, p.send) })
	p.Plug()
	return p
}

// NewPing1DUDP starts a Ping1D that listens on an address such as 127.0.0.1:0.
func NewPing1DUDP(t testing.TB, address string) *Ping1D {
	t.Helper()
	conn, err := net.ListenPacket("udp", address)
	if err != nil {
		t.Fatal(err)
	}
	p := &Ping1D{Address: conn.LocalAddr().String()}
	p.Reset()
	var server sync.WaitGroup
	server.Go(func() {
		for buffer := make([]byte, 2048); ; {
			n, from, err := conn.ReadFrom(buffer)
			if err != nil {
				return
			}
			p.receive(buffer[:n], func(data []byte) { _, _ = conn.WriteTo(data, from) })
		}
	})
	t.Cleanup(func() {
		_ = conn.Close() // to end the server
		server.Wait()
	})
	return p
}

func (p *Ping1D) change(do func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	do()
}

// Reset forgets the settings, as a loss of power may.
func (p *Ping1D) Reset() {
	p.change(func() {
		p.settings = map[uint16][]byte{
			setRange: le.AppendUint32(make([]byte, 4), 12_345), setSpeed: le.AppendUint32(nil, 1_500_000),
			setAuto: {1}, setInterval: {66, 0}, setGain: {3}, setEnable: {1},
		}
	})
}

// SetQuirks replaces the quirks.
func (p *Ping1D) SetQuirks(q Quirks) { p.change(func() { p.quirks = q }) }

// Target sets the readings from now on. At first the confidence is zero.
func (p *Ping1D) Target(millimetres uint32, confidence uint16) {
	p.change(func() { p.distance, p.confidence = millimetres, confidence })
}

// Received returns every byte that has arrived.
func (p *Ping1D) Received() (data []byte) {
	p.change(func() { data = bytes.Clone(p.received) })
	return data
}

// Ranges returns each set_range that has arrived with a good checksum, in order.
// A driver need not send a range that the device already has.
func (p *Ping1D) Ranges() (ranges []Range) {
	p.change(func() { ranges = slices.Clone(p.ranges) })
	return ranges
}

// Reach returns how far the device is pinging, in millimetres. Zero is off.
func (p *Ping1D) Reach() (millimetres uint32) {
	p.change(func() {
		if r := p.settings[setRange]; p.settings[setEnable][0] == 1 {
			millimetres = le.Uint32(r) + le.Uint32(r[4:])
		}
	})
	return millimetres
}

func (p *Ping1D) receive(data []byte, send func([]byte)) {
	var answers [][]byte
	var noisy bool
	p.change(func() {
		noisy = p.quirks.Noisy
		if !p.quirks.Dead {
			p.received = append(p.received, data...)
			answers = p.parse()
		}
	})
	for _, answer := range answers {
		if noisy {
			// A false start that promises 300 bytes, then a profile nobody asked for.
			send(append([]byte("\xffBBR\x2c\x01"), pingFrame(1300, make([]byte, 226))...))
			dribble(answer, send)
		} else {
			send(answer)
		}
	}
}

func (p *Ping1D) parse() (answers [][]byte) {
	for len(p.received)-p.parsed >= 10 {
		rest := p.received[p.parsed:]
		size := 10 + int(le.Uint16(rest[2:]))
		if !bytes.HasPrefix(rest, []byte("BR")) || size > 18 { // no command is longer
			p.parsed++
			continue
		}
		if len(rest) < size {
			break
		}
		id, payload := le.Uint16(rest[4:]), rest[8:size-2]
		if !bytes.Equal(rest[:size], pingFrame(id, payload)) {
			p.parsed++
			continue
		}
		p.parsed += size
		p.quirks.heard++
		if p.quirks.LoseEvery > 0 && p.quirks.heard%p.quirks.LoseEvery == 0 {
			continue
		}
		if answer := p.obey(id, payload); answer != nil {
			answers = append(answers, answer)
		}
	}
	return answers
}

func (p *Ping1D) obey(id uint16, payload []byte) []byte {
	switch {
	case id == 6 && len(payload) == 2:
		return p.report(le.Uint16(payload))
	case len(payload) == 0:
		return p.report(id)
	case len(payload) != len(p.settings[id]):
		return nil
	case id == setRange:
		r := Range{le.Uint32(payload), le.Uint32(payload[4:])}
		p.ranges = append(p.ranges, r)
		if r.Length < 1000 || p.quirks.RefuseRange {
			return pingFrame(2, append(le.AppendUint16(nil, id), "bad"...))
		}
		if p.quirks.IgnoreRange || p.settings[setAuto][0] == 1 {
			return nil
		}
	}
	p.settings[id] = bytes.Clone(payload)
	if !p.quirks.Acks {
		return nil
	}
	return pingFrame(1, le.AppendUint16(nil, id))
}

func (p *Ping1D) report(id uint16) []byte {
	gain := le.AppendUint32(nil, uint32(p.settings[setGain][0]))
	switch set := reports[id]; {
	case set == setGain:
		return pingFrame(id, gain)
	case set != 0:
		return pingFrame(id, p.settings[set])
	case id != 1212 || p.settings[setEnable][0] == 0:
		return nil
	}
	interval := time.Duration(le.Uint16(p.settings[setInterval])) * time.Millisecond
	if !p.quirks.Stalled && time.Since(p.pinged) >= interval {
		p.number, p.pinged = p.number+1, time.Now()
	}
	const pulseMicroseconds = 208
	reading := le.AppendUint16(le.AppendUint32(nil, p.distance), p.confidence)
	reading = le.AppendUint32(le.AppendUint16(reading, pulseMicroseconds), p.number)
	return pingFrame(id, slices.Concat(reading, p.settings[setRange], gain))
}

func pingFrame(id uint16, payload []byte) []byte {
	frame := append([]byte{'B', 'R', byte(len(payload)), byte(len(payload) >> 8), byte(id), byte(id >> 8), 0, 0}, payload...)
	sum := 0
	for _, b := range frame {
		sum += int(b)
	}
	return le.AppendUint16(frame, uint16(sum))
}
