# Applies the change set in the folder $1, and writes the result there. The agent
# has $2 seconds to come online, or else the backup is restored.
#
# "set -e" is ignored inside a function whose status is tested, hence the returns.
changes=$1 wait=$2
exec >"$changes/result"
# The folder stays for its result, but must not keep a key.
trap 'rm -rf "$changes/new"' EXIT

# install_file replaces a file atomically, so that a power cut cannot leave half of one.
install_file() {
	from=$1 to=$2
	shift 2
	(umask 022 && mkdir -p "${to%/*}") &&
		install "$@" "$from" "$to.new" && sync "$to.new" && mv -f "$to.new" "$to"
}

# back_up saves the current files, unless an interrupted change has left an older backup.
back_up() {
	[ ! -d "$backup" ] || return 0
	rm -rf "$backup.new" && mkdir "$backup.new" || return
	for path in $managed_files; do
		if [ -f "$path" ]; then cp -p --parents "$path" "$backup.new" || return; fi
	done
	if systemctl -q is-enabled "$unit" 2>/dev/null || systemctl -q is-active "$unit"; then touch "$backup.new/enabled"; fi
	sync -f "$backup.new" && mv "$backup.new" "$backup"
}

drop_backup() {
	if [ -d "$backup" ]; then mv "$backup" "$changes/forgotten" && sync -f "$changes" && rm -rf "$changes/forgotten"; fi
}

prepare() {
	id saraband >/dev/null 2>&1 ||
		useradd --system --user-group --no-create-home --home-dir /var/lib/saraband --shell /usr/sbin/nologin saraband || return
	# The account joins the groups too, so that a self-test under sudo sees what the service does.
	for group in $(sed -n 's/^SupplementaryGroups=//p' "$changes/new/etc/systemd/system/$unit" 2>/dev/null); do
		groupadd --system --force "$group" && usermod --append --groups "$group" saraband || return
	done
}

stop() {
	systemctl stop "$unit" 2>/dev/null || true
	systemctl reset-failed "$unit" 2>/dev/null || true
}

disable() { systemctl disable --quiet "$unit" 2>/dev/null || true; }

swap() {
	while read -r path mode owner; do
		if [ -n "$mode" ]; then
			install_file "$changes/new$path" "$path" -m "$mode" -o "$owner" || return
		else
			rm -f "$path" || return
		fi
	done <"$changes/list"
}

restore() {
	for path in $managed_files; do rm -f "$path.new"; done
	for path in $managed_files; do
		if [ ! -f "$backup$path" ]; then
			rm -f "$path" || return
		elif ! cmp -s "$backup$path" "$path"; then
			install_file "$backup$path" "$path" -m "$(stat -c %a "$backup$path")" -o "$(stat -c %U "$backup$path")" || return
		fi
	done
	rmdir /etc/saraband 2>/dev/null || true
	systemctl daemon-reload
}

# last_log_lines prints what the agent, or else systemd, logged since a cursor.
last_log_lines() {
	journalctl --sync 2>/dev/null || true
	words=$(journalctl -q -o cat -t saraband-agent ${1:+--after-cursor "$1"} | uniq | tail -n 2)
	[ -n "$words" ] || words=$(journalctl -q -o cat -u "$unit" ${1:+--after-cursor "$1"} | grep -E 'exited|result|Failed at' | head -n 1)
	echo "${words:-see journalctl -u saraband-agent}"
}

start() {
	systemctl daemon-reload && systemctl enable --quiet --force "$unit" || return
	if [ -f /etc/udev/rules.d/60-saraband.rules ] && udevadm control --reload 2>/dev/null; then
		udevadm trigger --subsystem-match=i2c-dev --subsystem-match=gpio && udevadm settle --timeout=10
	fi
	cursor=$(journalctl -q -n 1 -o export | sed -n 's/^__CURSOR=//p')
	if ! timeout "$wait" systemctl start "$unit" 2>/dev/null; then
		echo "the agent did not start: $(last_log_lines "$cursor")"
		return 1
	fi
	# The answer names the process, so a second look catches one that keeps dying.
	first=$(wait_online "$wait") || return
	sleep 2
	second=$(wait_online "$wait") || return
	if [ "$first" != "$second" ] || ! systemctl -q is-active "$unit"; then
		echo "the agent did not stay up: $(last_log_lines "$cursor")"
		return 1
	fi
}

finish() {
	echo "$2" | sed -e '/^$/d' -e 's/\.$//' -e 's/^saraband-agent: //' -e 's/^/@reason /'
	echo "$1: $2" >&2 # for the journal, in case nobody reads the result
	echo "@outcome $1"
	exit
}

if [ -e "$changes/remove" ]; then
	stop
	disable
	why=$(rm -f $managed_files 2>&1 && drop_backup 2>&1 && systemctl daemon-reload 2>&1) || finish failed "$why"
	rmdir /etc/saraband 2>/dev/null || true
	finish removed 'the account saraband and /var/lib/saraband stay'
fi

why=$({ prepare && back_up; } 2>&1) || finish failed "$why
the agent was not touched"
stop
if why=$({ swap && start; } 2>&1); then
	drop_backup
	finish installed ''
fi

stop
[ -e "$backup/enabled" ] || disable
error=$(restore 2>&1) || finish failed "$why
the earlier files are in $backup, and could not be restored: $error"
if [ ! -e "$backup/enabled" ]; then
	drop_backup
	finish 'rolled back' "$why
the board is as it was, with no agent running"
fi
if error=$(start 2>&1); then
	previous='is online'
else
	previous="is not online either: ${error#saraband-agent: }"
fi
drop_backup
finish 'rolled back' "$why
the earlier version is back, and $previous"
