# SPDX-License-Identifier: GPL-2.0
"""Memory management commands (8.2.5.4), recorded and carried out."""
from .references import distance, long_term_pic_num, references
from .sequence import LONG, SHORT


class Marking:
    """Use it once the picture's lists are made, and before it is ended."""

    def __init__(self, sequence, picture):
        self.sequence, self.picture = sequence, picture

    def candidates(self, kind, frames=None):
        others = [frame for frame in frames or self.sequence.store
                  if frame is not self.picture.frame]
        return references(self.picture, others, kind)

    def drop_if(self, condition):
        self.sequence.store = [frame for frame in self.sequence.store
                               if not condition(frame)]

    def forget(self, reference):
        frame = reference.frame
        if frame.marked(SHORT):
            command = 1, distance(self.picture, reference) - 1
        else:
            command = 2, long_term_pic_num(self.picture, reference)
        self.picture.mmcos.append(command)
        frame.marks = {parity: kind for parity, kind in frame.marks.items()
                       if reference.parity == 1 - parity}
        self.drop_if(lambda each: not each.marks)

    def claim(self, frame, index):
        self.drop_if(lambda each: each.long_idx == index and each is not frame)
        frame.long_idx = index

    def make_long(self, frame, index):
        """Both fields of a frame go together (7.4.3.3)."""
        for reference in self.candidates(SHORT, [frame]):
            self.picture.mmcos.append(
                (3, distance(self.picture, reference) - 1, index))
        frame.marks = dict.fromkeys(frame.marks, LONG)
        self.claim(frame, index)

    def limit_indices(self, count):
        self.picture.mmcos.append((4, count))
        self.sequence.long_indices = count
        self.drop_if(lambda each: each.marked(LONG) and each.long_idx >= count)

    def forget_all(self):
        self.picture.mmcos.append((5,))
        self.sequence.restart()

    def keep_long(self, index):
        self.picture.mmcos.append((6, index))
        self.claim(self.picture.frame, index)

    def draw(self, rng):
        """Leaves room for the picture, and a frame that can slide out."""
        sequence, picture = self.sequence, self.picture
        if picture.second_field and picture.frame.marked(LONG):
            self.keep_long(picture.frame.long_idx)
            return
        if picture.idr:
            picture.long_term = (sequence.sps.max_refs > 1 and
                                 rng.random() < 0.3)
            return
        self.forget_the_old()
        if not picture.mmcos and rng.random() < 0.3:
            return

        if rng.random() < (0.15 if sequence.long_indices else 0.6):
            self.limit_indices(rng.randrange(sequence.sps.max_refs))
        for kind in SHORT, LONG:
            if self.candidates(kind) and rng.random() < 0.2:
                self.forget_some(rng, rng.choice(self.candidates(kind)))
        if sequence.long_indices and rng.random() < 0.4:
            real = [each.frame for each in self.candidates(SHORT)
                    if each.frame.exists]
            if real:
                self.make_long(rng.choice(real),
                               rng.randrange(sequence.long_indices))
        if not picture.second_field:
            self.make_room(rng)

    def forget_some(self, rng, reference):
        for each in self.same_frame(reference.frame):
            if each == reference or rng.random() < 0.5:
                self.forget(each)

    def same_frame(self, frame):
        return self.candidates(SHORT, [frame]) + self.candidates(LONG, [frame])

    def forget_the_old(self):
        """Before frame_num comes round to them again."""
        half = 1 << self.sequence.sps.log2_frame_num - 1
        for reference in self.candidates(SHORT):
            if self.picture.age(reference.frame) >= half:
                self.forget(reference)

    def make_room(self, rng):
        sequence = self.sequence
        keep = sequence.long_indices and rng.random() < 0.2
        if not keep and not self.picture.mmcos:
            return
        if len(sequence.store) == sequence.sps.max_refs:
            frames = [each.frame for kind in (SHORT, LONG)
                      for each in self.candidates(kind)]
            for reference in self.same_frame(rng.choice(frames)):
                self.forget(reference)
        if keep:
            self.keep_long(rng.randrange(sequence.long_indices))
