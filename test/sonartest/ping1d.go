package sonartest

import (
	"bytes"
	"encoding/binary"
	"maps"
	"net"
	"slices"
	"sync"
	"testing"
	"time"
)

var le = binary.LittleEndian

// Ping1D is a Blue Robotics echosounder. Like a real one it starts out pinging,
// with a range of its own choice. As with the factory's firmware, its distance message
// has the ping number 0, and only its profile counts.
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
	// The open firmware pings with applied, and has one slot for the setting that it must apply next.
	applied map[uint16][]byte
	pending uint16

	distance   uint32
	confidence uint16
	number     uint32
	pinged     time.Time
}

// Quirks are ways in which a Ping1D or its link can behave.
type Quirks struct {
	// OpenFirmware is the maker's open-source one. It pings for each reading that is asked of it, and
	// counts in both messages. After [Ping1D.Reset] it has the speed of sound in air. Of the range and
	// the gain, it applies only the one that was set last before a ping.
	OpenFirmware bool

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

	distanceMessage = 1212
	profileMessage  = 1300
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
		if p.quirks.OpenFirmware {
			p.settings[setSpeed] = le.AppendUint32(nil, 342_000)
		}
		p.applied, p.pending = maps.Clone(p.settings), 0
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
		if r := p.inForce(setRange); p.settings[setEnable][0] == 1 {
			millimetres = le.Uint32(r) + le.Uint32(r[4:])
		}
	})
	return millimetres
}

// Tuning returns the gain and the speed of sound, in millimetres a second, with which the device pings.
func (p *Ping1D) Tuning() (gain byte, speed uint32) {
	p.change(func() { gain, speed = p.inForce(setGain)[0], le.Uint32(p.inForce(setSpeed)) })
	return gain, speed
}

// inForce returns a setting as the hardware has it, which need not be how it reads back.
func (p *Ping1D) inForce(id uint16) []byte {
	if !p.quirks.OpenFirmware {
		return p.settings[id]
	}
	p.refresh()
	return p.applied[id]
}

// refresh is the open firmware's step before a ping.
func (p *Ping1D) refresh() {
	if p.settings[setEnable][0] == 0 {
		return
	}
	switch p.pending {
	case setGain:
		p.applied[setGain] = p.settings[setGain]
	case setRange, setSpeed:
		p.applied[setRange], p.applied[setSpeed] = p.settings[setRange], p.settings[setSpeed]
	}
	p.pending = 0
}

func (p *Ping1D) receive(data []byte, send func([]byte)) {
	var answers [][]byte
	var noisy bool
	var unasked []byte
	p.change(func() {
		noisy = p.quirks.Noisy
		if !p.quirks.Dead {
			p.received = append(p.received, data...)
			answers = p.parse()
			unasked = p.reading(profileMessage)
		}
	})
	for _, answer := range answers {
		if noisy {
			// A false start that promises 300 bytes, then a profile nobody asked for.
			send(append([]byte("\xffBBR\x2c\x01"), unasked...))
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
	if id == setRange || id == setSpeed || id == setGain {
		p.pending = id
	}
	if !p.quirks.Acks {
		return nil
	}
	return pingFrame(1, le.AppendUint16(nil, id))
}

func (p *Ping1D) report(id uint16) []byte {
	switch set := reports[id]; {
	case set == setGain:
		return pingFrame(id, p.wideGain())
	case set != 0:
		return pingFrame(id, p.settings[set])
	case id != distanceMessage && id != profileMessage || p.settings[setEnable][0] == 0:
		return nil
	}
	p.refresh()
	interval := time.Duration(le.Uint16(p.settings[setInterval])) * time.Millisecond
	if !p.quirks.Stalled && (p.quirks.OpenFirmware || time.Since(p.pinged) >= interval) {
		p.number, p.pinged = p.number+1, time.Now()
	}
	return p.reading(id)
}

func (p *Ping1D) wideGain() []byte { return le.AppendUint32(nil, uint32(p.settings[setGain][0])) }

// reading returns the last ping as a distance or a profile message.
func (p *Ping1D) reading(id uint16) []byte {
	const pulseMicroseconds, points = 208, 200
	number, profile := p.number, []byte(nil)
	if id == profileMessage {
		profile = append(le.AppendUint16(nil, points), make([]byte, points)...)
	} else if !p.quirks.OpenFirmware {
		number = 0
	}
	reading := le.AppendUint16(le.AppendUint32(nil, p.distance), p.confidence)
	reading = le.AppendUint32(le.AppendUint16(reading, pulseMicroseconds), number)
	return pingFrame(id, slices.Concat(reading, p.settings[setRange], p.wideGain(), profile))
}

func pingFrame(id uint16, payload []byte) []byte {
	frame := append([]byte{'B', 'R', byte(len(payload)), byte(len(payload) >> 8), byte(id), byte(id >> 8), 0, 0}, payload...)
	sum := 0
	for _, b := range frame {
		sum += int(b)
	}
	return le.AppendUint16(frame, uint16(sum))
}
