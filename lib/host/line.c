#include "host/line.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <termios.h>
#include <unistd.h>

#include "base/file.h"
#include "base/lock.h"
#include "base/mem.h"
#include "base/text.h"
#include "host/wire.h"

#define BITS_PER_BYTE 10 /* with the start and stop bits */
#define STALL_MS 10000
#define IS_EMULATOR_UP "start the emulator first, with its serial port listening there"

struct line {
	int fd;
	bool serial;
	unsigned baud;
	unsigned wanted_baud;
	char *key;
	struct lock *lock;
};

static const struct {
	unsigned baud;
	speed_t code;
} rates[] = {
	{ 9600, B9600 },   { 19200, B19200 },	{ 38400, B38400 },
	{ 57600, B57600 }, { 115200, B115200 },
};

static speed_t rate_code(uint64_t baud)
{
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
		if (rates[i].baud == baud)
			return rates[i].code;
	return B0;
}

/* False after `wait_ms`, with errno set. */
static bool await(int fd, short event, int wait_ms)
{
	struct pollfd entry = { .fd = fd, .events = event };
	int count;

	do
		count = poll(&entry, 1, wait_ms);
	while (count < 0 && errno == EINTR);
	if (count == 0)
		errno = ETIMEDOUT;
	return count > 0;
}

/* Takes `key`. */
static bool take_lock(struct line *line, char *key, struct error *err)
{
	line->key = key;
	line->lock = lock_take_named(key, key, err);
	return line->lock != NULL;
}

static bool lock_path(struct line *line, const char *kind, const char *path, struct error *err)
{
	char *absolute = file_absolute(path);
	const bool ok = take_lock(line, mem_printf("%s:%s", kind, absolute), err);

	free(absolute);
	return ok;
}

bool line_set_baud(struct line *line, unsigned baud, struct error *err)
{
	struct termios mode;

	line->baud = baud;
	if (!line->serial)
		return true;
	if (tcgetattr(line->fd, &mode) == 0) {
		cfmakeraw(&mode);
		mode.c_iflag &= ~(tcflag_t)(IXOFF | IXANY | INPCK);
		mode.c_cflag &= ~(tcflag_t)(CRTSCTS | CSTOPB);
		mode.c_cflag |= CLOCAL | CREAD;
		if (cfsetspeed(&mode, rate_code(baud)) == 0 &&
		    tcsetattr(line->fd, TCSANOW, &mode) == 0)
			return true;
	}
	return error_errno(err, ERROR_FAILED, "cannot set %s to %u baud", line->key, baud);
}

static bool open_serial(struct line *line, char *device, struct error *err)
{
	char *comma = strrchr(device, ',');
	uint64_t baud = WIRE_TOP_BAUD;

	if (comma && (!text_parse_number(comma + 1, UINT32_MAX, &baud) || rate_code(baud) == B0))
		return error_set(err, ERROR_INPUT,
				 "the agent has no rate \"%s\"; give 9600, 19200, 38400, 57600 or "
				 "115200",
				 comma + 1);
	if (comma)
		*comma = '\0';
	if (!*device)
		return error_set(err, ERROR_INPUT, "name the device, as in serial:/dev/ttyUSB0");
	line->serial = true;
	line->wanted_baud = (unsigned)baud;
	if (!lock_path(line, "serial", device, err))
		return false;
	line->fd = open(device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (line->fd < 0)
		return error_set(err, ERROR_FAILED, "cannot open %s: %s; %s", device,
				 strerror(errno),
				 errno == EACCES ? "join the group that owns it, usually dialout"
						 : "check the name, and that it is plugged in");
	if (!isatty(line->fd))
		return error_set(err, ERROR_INPUT,
				 "%s is no serial device; name one, such as /dev/ttyUSB0", device);
	return line_set_baud(line, WIRE_START_BAUD, err);
}

/* Sets errno if it fails. */
static bool connect_to(struct line *line, const struct sockaddr *address, socklen_t size)
{
	int cause = 0;
	socklen_t cause_size = sizeof(cause);

	if (line->fd >= 0)
		close(line->fd);
	line->fd = socket(address->sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (line->fd < 0)
		return false;
	if (connect(line->fd, address, size) == 0)
		return true;
	if (errno != EINPROGRESS || !await(line->fd, POLLOUT, STALL_MS) ||
	    getsockopt(line->fd, SOL_SOCKET, SO_ERROR, &cause, &cause_size) != 0)
		return false;
	errno = cause;
	return cause == 0;
}

static bool open_unix(struct line *line, char *path, struct error *err)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	if (!*path || strlen(path) >= sizeof(address.sun_path))
		return error_set(err, ERROR_INPUT,
				 "unix: takes the path of a socket, of 1 to %zu bytes",
				 sizeof(address.sun_path) - 1);
	text_copy(address.sun_path, sizeof(address.sun_path), path);
	if (!lock_path(line, "unix", path, err))
		return false;
	return connect_to(line, (struct sockaddr *)&address, sizeof(address)) ||
	       error_set(err, ERROR_FAILED, "cannot connect to %s: %s; " IS_EMULATOR_UP, path,
			 strerror(errno));
}

static bool connect_tcp(struct line *line, const char *name, const char *port, struct error *err)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV };
	struct addrinfo *list;
	const int status = getaddrinfo(name, port, &hints, &list);
	bool ok = false;

	if (status != 0)
		return error_set(err, ERROR_FAILED, "cannot find %s: %s", name,
				 gai_strerror(status));
	for (const struct addrinfo *entry = list; entry && !ok; entry = entry->ai_next)
		ok = connect_to(line, entry->ai_addr, entry->ai_addrlen);
	if (ok)
		setsockopt(line->fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	else
		error_format(err, ERROR_FAILED, "cannot connect to %s: %s; " IS_EMULATOR_UP,
			     line->key, strerror(errno));
	freeaddrinfo(list);
	return ok;
}

static bool open_tcp(struct line *line, char *name, struct error *err)
{
	char *colon = strrchr(name, ':');
	uint64_t port;

	if (!colon || colon == name || colon[1 + strspn(colon + 1, "0123456789")] ||
	    !text_parse_number(colon + 1, UINT16_MAX, &port) || !port)
		return error_set(err, ERROR_INPUT,
				 "tcp: takes a host and a port, as in tcp:localhost:4555");
	if (!take_lock(line, mem_printf("tcp:%s", name), err))
		return false;
	*colon = '\0';
	if (name[0] == '[' && colon[-1] == ']') {
		name++;
		colon[-1] = '\0';
	}
	return connect_tcp(line, name, colon + 1, err);
}

static const struct kind {
	const char *prefix;
	bool (*open)(struct line *line, char *rest, struct error *err);
} kinds[] = {
	{ "serial:", open_serial },
	{ "unix:", open_unix },
	{ "tcp:", open_tcp },
};

static const struct kind *find_kind(const char *spec)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (text_starts_with(spec, kinds[i].prefix))
			return &kinds[i];
	return NULL;
}

bool line_matches(const char *spec)
{
	return find_kind(spec) != NULL;
}

struct line *line_open(const char *spec, struct error *err)
{
	const struct kind *kind = find_kind(spec);
	struct line *line = mem_alloc(1, sizeof(*line));
	char *rest = mem_strdup(spec + strlen(kind->prefix));

	*line = (struct line){ .fd = -1, .baud = WIRE_START_BAUD, .wanted_baud = WIRE_TOP_BAUD };
	if (!kind->open(line, rest, err)) {
		line_close(line);
		line = NULL;
	}
	free(rest);
	return line;
}

void line_close(struct line *line)
{
	if (!line)
		return;
	if (line->fd >= 0)
		close(line->fd);
	lock_release(line->lock);
	free(line->key);
	free(line);
}

const char *line_key(const struct line *line)
{
	return line->key;
}

unsigned line_wanted_baud(const struct line *line)
{
	return line->wanted_baud;
}

uint64_t line_time_for(const struct line *line, size_t size)
{
	return (uint64_t)size * BITS_PER_BYTE * 1000000 / line->baud;
}

static bool lost(const struct line *line, const char *cause, struct error *err)
{
	return error_set(err, ERROR_FAILED, "%s was lost: %s; check %s", line->key, cause,
			 line->serial ? "the cable" : "that the emulator is still running");
}

bool line_send(struct line *line, const uint8_t *data, size_t size, struct error *err)
{
	while (size) {
		const ssize_t count = line->serial ? write(line->fd, data, size)
						   : send(line->fd, data, size, MSG_NOSIGNAL);

		if (count > 0) {
			data += count;
			size -= (size_t)count;
		} else if ((errno != EAGAIN && errno != EINTR) ||
			   !await(line->fd, POLLOUT, STALL_MS)) {
			return lost(line, strerror(errno), err);
		}
	}
	return true;
}

bool line_receive(struct line *line, uint8_t *data, size_t *size, uint64_t wait_us,
		  struct error *err)
{
	const size_t room = *size;

	*size = 0;
	if (!await(line->fd, POLLIN, (int)MIN((wait_us + 999) / 1000, STALL_MS)))
		return true;

	const ssize_t count = read(line->fd, data, room);

	if (count > 0)
		*size = (size_t)count;
	else if (count == 0 || (errno != EAGAIN && errno != EINTR))
		return lost(line, count ? strerror(errno) : "the other end closed it", err);
	return true;
}
