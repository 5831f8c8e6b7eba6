<instance format="XCSP3" type="CSP">
  <!-- solutions: 3 -->
  <variables>
    <array id="x" size="[3]"> 0 1 </array>
    <var id="v"> 0..4 </var>
  </variables>
  <constraints>
    <channel>
      <list startIndex="1"> x[] </list>
      <value> v </value>
    </channel>
  </constraints>
</instance>
