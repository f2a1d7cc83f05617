/*
 * The other end of a measured program, on loopback.
 *   peer serve INTERVAL_MS   prints two ports, takes a connection on each, and reads the first until it closes. With an
 *                            interval, it sends numbered LREALs on the second, and prints the seconds until each came
 *                            back. Without, it prints the monotonic time of each read.
 *   peer forward OUT IN      connects to those ports, and only passes bytes on: the least that any program can do.
 */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static char bytes[65536];

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

static int prompt(int socket) {
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    return socket;
}

/* Connects to a port, or with 0 listens on a free one. */
static int open_port(int port) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    struct sockaddr *any = (struct sockaddr *)&address;
    socklen_t size = sizeof address;
    int own = prompt(socket(AF_INET, SOCK_STREAM, 0));
    if (port ? connect(own, any, size) : bind(own, any, size) || listen(own, 1) || getsockname(own, any, &size)) exit(1);
    if (!port) printf("%d ", ntohs(address.sin_port));
    return own;
}

static void echo(int out, int in, int interval) {
    for (double value = 1;; value++) {
        /* The jitter keeps the inputs from falling in step with anything in the measured program. */
        usleep(1000 * interval - 500 + rand() % 1000);
        char message[9] = {0x4b};
        for (int i = 0; i < 8; i++) message[8 - i] = ((char *)&value)[i];
        double sent = now();
        if (send(in, message, 9, MSG_NOSIGNAL) < 0) return;
        for (ssize_t size = 0; size < 9 || memcmp(bytes + size - 9, message, 9);)
            if ((size = read(out, bytes, sizeof bytes)) <= 0) return;
        printf("%.9f\n", now() - sent);
    }
}

int main(int count, char **words) {
    alarm(300);
    if (count == 4) {
        int out = open_port(atoi(words[2])), in = open_port(atoi(words[3]));
        for (ssize_t size; (size = read(in, bytes, sizeof bytes)) > 0 && write(out, bytes, size) > 0;) continue;
        return 0;
    }
    int outputs = open_port(0), inputs = open_port(0), interval = atoi(words[2]);
    puts("");
    fflush(stdout);
    setvbuf(stdout, malloc(1 << 24), _IOFBF, 1 << 24);
    int out = prompt(accept(outputs, NULL, NULL)), in = prompt(accept(inputs, NULL, NULL));
    if (interval > 0) echo(out, in, interval);
    else
        while (read(out, bytes, sizeof bytes) > 0) printf("%.9f\n", now());
}
