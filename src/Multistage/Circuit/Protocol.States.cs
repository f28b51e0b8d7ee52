namespace Multistage.Circuit;

// How the chain reads the protocol's state, and puts it back.
internal sealed partial class Protocol
{
    /// <summary>The state of every input, but for its aim.</summary>
    public InputState[] Read()
    {
        InputState[] inputs =
        [
            .. queues.Select((queue, input) => new InputState((int)queue, Activity.None, PathOf(input).ToArray())),
        ];
        Mark(transmitting.Take(Transmitting), (input, _) => input with { Activity = Activity.Transmitting });
        Mark(resting.Take(Resting), (input, _) => input with { Activity = Activity.Resting });
        Mark(stranded, (input, ahead) => input with { Activity = Activity.Stranded, Ahead = ahead });
        IEnumerable<int> withLines = Enumerable.Range(0, lines.Length).Where(link => lines[link] >= 0);
        foreach (IEnumerable<Waiter> line in withLines.Select(Waiters).Concat(shared?.Lines ?? []))
        {
            foreach ((int ahead, (int input, int way)) in line.Index())
            {
                inputs[input] = inputs[input] with { Activity = Activity.Waiting, Line = way, Ahead = ahead };
            }
        }

        return inputs;

        void Mark(IEnumerable<int> some, Func<InputState, int, InputState> change)
        {
            foreach ((int place, int input) in some.Index())
            {
                inputs[input] = change(inputs[input], place);
            }
        }
    }

    /// <summary>The reverse of <see cref="Read"/>. The tasks of the population that are at no input think.</summary>
    public void Restore(InputState[] inputs, long? population)
    {
        Array.Fill(lines, Free);
        shared?.Clear();
        stranded.Clear();
        Transmitting = 0;
        Resting = 0;
        Active = 0;
        Thinking = population - inputs.Sum(input => (long)input.Queue) ?? 0;
        foreach ((int input, InputState state) in inputs.Index())
        {
            Fill(input, state.Queue);
            lengths[input] = state.Path.Length;
            state.Path.CopyTo(PathOf(input));
            Array.ForEach(state.Path, link => lines[link] = Nobody);
        }

        foreach ((int input, InputState state) in inputs.Index().OrderBy(one => one.Item.Ahead))
        {
            switch (state.Activity)
            {
                case Activity.Transmitting:
                    Transmit(input);
                    break;
                case Activity.Waiting:
                    Enqueue(input, state.Line);
                    break;
                case Activity.Resting:
                    Rest(input);
                    break;
                case Activity.Stranded:
                    stranded.Enqueue(input);
                    break;
            }
        }
    }

    private IEnumerable<Waiter> Waiters(int direction)
    {
        int last = lines[direction];
        int waiter = last;
        do
        {
            waiter = behind[waiter];
            yield return new(waiter, direction);
        } while (waiter != last);
    }
}
