/* The agent's end of the serial protocol: frames on COM1 and COM2, each performed once. */
#ifndef AGENT_CABLE_H
#define AGENT_CABLE_H

/* Finds the ports, and says on the screen which they are. */
void cable_open(void);

/* Looks at both ports for a few milliseconds, and answers what has come. */
void cable_serve(void);

/* Tells the other end, during a long wait, that its request is being worked on. */
void cable_show_life(void);

#endif
