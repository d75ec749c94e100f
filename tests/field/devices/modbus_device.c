/* A Modbus TCP device on libmodbus. A test steers it by lines on its standard input:
 *
 *   set (AREA NUMBER VALUE)...   all at once; AREA is coil, input, holding or register
 *   get AREA NUMBER
 *   hole AREA FIRST LAST         a request that touches these is an illegal data address
 *   refuse FUNCTION CODE         answer this function with an exception; 0 stops that
 *   unit ID                      answer other units as a gateway that cannot reach them
 *   listen PORT
 *   reads                        how many it has been asked for
 *   writes                       each request that was not a read, as FUNCTION:NUMBER=VALUE
 *
 * Each line gets one line in answer. It ends when its input does.
 */
#include <modbus/modbus.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <unistd.h>

#define SIZE 65536
enum { COIL, INPUT, HOLDING, REGISTER };

static modbus_t *context;
static modbus_mapping_t *map;
static char holes[4][SIZE], writes[SIZE], line[1 << 20];
static int refusals[256], unit = -1, listener = -1;
static long reads;
static fd_set sockets;

static char *word(void) { return strtok(NULL, " \n"); }
static int number(void) { return atoi(word()); }
static int area_named(const char *name) { return (int)strcspn("cihr", (char[]){name[0], 0}); }

static int get(int area, int at) {
    if (area < HOLDING) return (area == COIL ? map->tab_bits : map->tab_input_bits)[at];
    return (area == HOLDING ? map->tab_registers : map->tab_input_registers)[at];
}

static void set(int area, int at, int value) {
    if (area < HOLDING) (area == COIL ? map->tab_bits : map->tab_input_bits)[at] = value;
    else (area == HOLDING ? map->tab_registers : map->tab_input_registers)[at] = value;
}

static void obey(const char *command) {
    if (!strcmp(command, "set")) {
        for (char *name; (name = word());) {
            int at = number();
            set(area_named(name), at, number());
        }
    } else if (!strcmp(command, "get")) {
        int area = area_named(word());
        printf("%d", get(area, number()));
    } else if (!strcmp(command, "hole")) {
        int area = area_named(word()), first = number(), last = number();
        memset(holes[area] + first, 1, last - first + 1);
    } else if (!strcmp(command, "refuse")) {
        int function = number();
        refusals[function] = number();
    } else if (!strcmp(command, "unit")) {
        unit = number();
    } else if (!strcmp(command, "listen")) {
        context = modbus_new_tcp("127.0.0.1", number());
        if ((listener = modbus_tcp_listen(context, 16)) < 0) exit(1);
        FD_SET(listener, &sockets);
    } else if (!strcmp(command, "reads")) {
        printf("%ld", reads);
    } else if (!strcmp(command, "writes")) {
        printf("%s", writes);
    } else {
        exit(2);
    }
    puts("");
    fflush(stdout);
}

static void answer(int client) {
    uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
    modbus_set_socket(context, client);
    int length = modbus_receive(context, request);
    if (length < 0) {
        close(client);
        FD_CLR(client, &sockets);
        return;
    }
    int function = request[7], at = request[8] << 8 | request[9];
    int is_read = function >= 1 && function <= 4;
    int count = is_read ? request[10] << 8 | request[11] : 1;
    int area = is_read ? function - 1 : function == 5 || function == 15 ? COIL : HOLDING;
    int refusal = refusals[function];
    if (at + count <= SIZE && memchr(holes[area] + at, 1, count))
        refusal = MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
    if (unit >= 0 && request[6] != unit) refusal = MODBUS_EXCEPTION_GATEWAY_TARGET;

    if (refusal) modbus_reply_exception(context, request, refusal);
    else modbus_reply(context, request, length, map);
    size_t used = strlen(writes);
    if (is_read) reads++;
    else snprintf(writes + used, SIZE - used, "%d:%d=%d ", function, at, get(area, at));
}

int main(void) {
    signal(SIGPIPE, SIG_IGN);
    map = modbus_mapping_new(SIZE, SIZE, SIZE, SIZE);
    FD_SET(STDIN_FILENO, &sockets);
    for (;;) {
        fd_set ready = sockets;
        if (select(FD_SETSIZE, &ready, NULL, NULL, NULL) < 0) continue;
        for (int each = 0; each < FD_SETSIZE; each++) {
            if (!FD_ISSET(each, &ready)) continue;
            if (each == STDIN_FILENO) {
                if (!fgets(line, sizeof line, stdin)) return 0;
                obey(strtok(line, " \n"));
            } else if (each == listener) {
                int client = accept(listener, NULL, NULL);
                if (client >= 0) FD_SET(client, &sockets);
            } else {
                answer(each);
            }
        }
    }
}
