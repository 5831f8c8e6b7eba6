<instance format="XCSP3" type="CSP">
  <!-- solutions: 18 -->
  <variables>
    <array id="x" size="[2]"> 1..4 </array>
    <array id="y" size="[3]"> 0..2 </array>
  </variables>
  <constraints>
    <channel>
      <list startIndex="1"> x[] </list>
      <list startIndex="2"> y[] </list>
    </channel>
  </constraints>
</instance>
