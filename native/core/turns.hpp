// Lets more background solves be under way than there are cores, with no more threads at work.
//
// The others stand in a line. A thread whose turn is over goes to the back of it, which a solve
// does only at a checkpoint, and sends the first in line to work.
#pragma once

namespace eigenkit {

/// While it lives, the calling thread takes turns. Making it may wait for the first.
class TurnTaker {
 public:
  TurnTaker();
  ~TurnTaker();
  TurnTaker(const TurnTaker&) = delete;
  TurnTaker& operator=(const TurnTaker&) = delete;
};

/// While it lives, the calling thread takes none. Its end may wait for the next.
class SkippedTurns {
 public:
  SkippedTurns();
  ~SkippedTurns();
  SkippedTurns(const SkippedTurns&) = delete;
  SkippedTurns& operator=(const SkippedTurns&) = delete;

 private:
  bool took_turns_;
};

/// Waits for the calling thread's next turn, if it takes turns and this one is over.
void offer_turn();

}  // namespace eigenkit
